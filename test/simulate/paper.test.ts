import { expect, test } from "vitest";
import { BY_INTENSITY, KNOWN_SIGNALS } from "../../pipelines/paper/printed.js";
import { simulate, theoryOf } from "../../src/index.js";
import { correlation } from "../../src/numeric/moments.js";
import { Random } from "../../src/numeric/random.js";
import { DEPENDENCE_MODELS } from "../../src/simulate/dependence.js";

test.each(KNOWN_SIGNALS.filter(({ intensity, beta }) => intensity === 3 && beta === 0.1))(
  "with known s, the $model model matches the paper",
  async ({ dcoe, bh, ...setting }) => {
    const { methods } = await simulate({ ...setting, knownSignals: true, replications: 1000 });
    const ours = [methods.dcoe.fnp, methods.dcoe.fdp, methods.bh.fnp, methods.bh.fdp];
    for (const [index, printed] of [...dcoe, ...bh].entries())
      expect(Math.abs(ours[index].mean - printed)).toBeLessThan(0.04);
  },
);

test("with estimated s, DCOE's and AFNC's FNP match the paper", async () => {
  const { dcoe, afnc, mdr: _, ...setting } = BY_INTENSITY[1];
  const { methods } = await simulate({ ...setting, model: "random-blocks", methods: "all", replications: 1000 });
  expect(Math.abs(methods.dcoe.fnp.mean - dcoe[0])).toBeLessThan(0.05);
  expect(Math.abs(methods.afnc.fnp.mean - afnc[0])).toBeLessThan(0.05);
});

test("the boundaries follow the formula", () => {
  expect([0.95, 0.57, 0.23].map((eta) => theoryOf(2000, 0.3, eta).mu2.toFixed(1))).toEqual(["2.8", "2.9", "3.7"]);
  expect(theoryOf(2000, 0.3, 0.95).muMin).toBeCloseTo(2.14, 2);
});

test.each([
  ["autoregressive", 40, 41, 0.2],
  ["autoregressive", 40, 42, 0.04],
  ["block", 40, 79, 0.5],
  ["block", 39, 40, 0],
  ["random-blocks", 0, 9, 0.5],
])("%s noise: tests %d and %d correlate %f", (model, a, b, expected) => {
  const draws = Array.from({ length: 2000 }, (_, index) => DEPENDENCE_MODELS[model](new Random(index)).z);
  expect(
    Math.abs(
      correlation(
        draws.map((z) => z[a]),
        draws.map((z) => z[b]),
      ) - expected,
    ),
  ).toBeLessThan(0.06);
});

test("the brain model scores every method, alike at any thread count", async () => {
  const options = { model: "brain", regions: "graded", methods: "all", replications: 6, permutations: 100 };
  const result = await simulate({ ...options, threads: 1 });
  expect(await simulate({ ...options, threads: 3 })).toEqual(result);
  expect(result.methods.spatial.fnp.mean).toBeLessThan(result.methods.dcoe.fnp.mean);
  expect(result.signals).toBe(Math.round(result.tests ** 0.7));
});
