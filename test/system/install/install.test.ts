/** The package as a user gets it. This needs git and the npm registry. */
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratch, write } from "../../support/files.js";

const map = resolve("sample-data/sub-01/sub-01_task-motor_stat-z_statmap.nii.gz");
const shell = (cwd, program, ...args) => execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe" });

/** The working tree as a repository of its own, so that building it leaves our dist/ alone. */
function copyOfProject() {
  const copy = scratch();
  for (const file of shell(".", "git", "ls-files", "-co", "--exclude-standard").trim().split("\n"))
    if (existsSync(file)) cpSync(file, join(copy, file));
  shell(copy, "git", "init", "-q");
  shell(copy, "git", "add", "-A");
  shell(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "copy");
  return copy;
}

function tarball() {
  const copy = copyOfProject();
  symlinkSync(resolve("node_modules"), join(copy, "node_modules"));
  return join(copy, shell(copy, "npm", "pack", "--silent").trim().split("\n").at(-1));
}

test.each([
  ["a tarball", tarball],
  ["a git URL", () => `git+file://${copyOfProject()}`],
])("installed from %s, the command and the import run the main job", { timeout: 300_000 }, (_, source) => {
  const project = scratch();
  write("package.json", '{ "name": "study", "private": true, "type": "module" }', project);
  shell(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source());

  const fromCommand = JSON.parse(
    shell(
      project,
      join(project, "node_modules/.bin/dcoe"),
      "select",
      map,
      "--permutations",
      "100",
      "--no-cache",
      "--json",
    ),
  );
  expect(fromCommand.methods.dcoe.selected).toBeGreaterThan(500);
  expect(existsSync(join(project, "dcoe-out", fromCommand.outputs.report))).toBe(true);

  const program = `import { select } from "dcoe";\nconst summary = await select({ map: ${JSON.stringify(map)}, permutations: 100, cache: false });\nconsole.log(JSON.stringify(summary.methods));\n`;
  expect(JSON.parse(shell(project, process.execPath, write("main.js", program, project)))).toEqual(fromCommand.methods);

  const typed = write(
    "main.ts",
    `${program}// @ts-expect-error: the types must be real ones\nawait select({ tail: "up" });\n`,
    project,
  );
  expect(
    shell(
      project,
      resolve("node_modules/.bin/tsc"),
      typed,
      "--noEmit",
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
    ),
  ).toBe("");
});
