import { defineConfig } from "vitest/config";

const shared = { testTimeout: 120_000, hookTimeout: 120_000, setupFiles: ["test/support/setup.ts"] };

/** Every project but `unit` needs a Debian package or the npm registry. */
const systemChecks = ["nibabel", "install", "slurm", "browser"];

export default defineConfig({
  test: {
    projects: [
      { test: { ...shared, name: "unit", include: ["test/**/*.test.ts"], exclude: ["test/system/**"] } },
      ...systemChecks.map((name) => ({ test: { ...shared, name, include: [`test/system/${name}/*.test.ts`] } })),
    ],
  },
});
