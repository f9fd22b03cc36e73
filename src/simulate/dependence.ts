import type { Random } from "../numeric/random.js";

/** The paper's number of tests. */
export const SIMULATED_TESTS = 2000;

/** One draw of unit-variance noise, with the mean absolute entry of the correlation matrix behind it. */
export interface Noise {
  z: Float64Array;
  meanAbsoluteCorrelation: number;
}

const LAG_CORRELATION = 0.2;
const BLOCK_CORRELATION = 0.5;
const FACTOR_WEIGHT = 0.5;

function autoregressive(random: Random): Noise {
  const z = random.fillNormal(new Float64Array(SIMULATED_TESTS));
  let total = SIMULATED_TESTS;
  for (let i = 1, correlation = LAG_CORRELATION; i < SIMULATED_TESTS; i++, correlation *= LAG_CORRELATION) {
    z[i] = LAG_CORRELATION * z[i - 1] + Math.sqrt(1 - LAG_CORRELATION ** 2) * z[i];
    if (correlation > 1e-18) total += 2 * (SIMULATED_TESTS - i) * correlation;
  }
  return { z, meanAbsoluteCorrelation: total / SIMULATED_TESTS ** 2 };
}

/** Equicorrelated blocks from the first test on. Any tests after them are independent. */
function blocks(sizes: number[], random: Random): Noise {
  const z = random.fillNormal(new Float64Array(SIMULATED_TESTS));
  let [start, total] = [0, SIMULATED_TESTS];
  for (const size of sizes) {
    const common = Math.sqrt(BLOCK_CORRELATION) * random.normal();
    for (let i = start; i < start + size; i++) z[i] = common + Math.sqrt(1 - BLOCK_CORRELATION) * z[i];
    start += size;
    total += size * (size - 1) * BLOCK_CORRELATION;
  }
  return { z, meanAbsoluteCorrelation: total / SIMULATED_TESTS ** 2 };
}

/** The correlation matrix of τhh' + I, with new loadings h for each draw. */
function factor(random: Random): Noise {
  const common = random.normal();
  let [sizes, squares] = [0, 0];
  const z = new Float64Array(SIMULATED_TESTS).map(() => {
    const loading = Math.sqrt(FACTOR_WEIGHT) * random.normal();
    const scale = 1 / Math.sqrt(1 + loading * loading);
    sizes += Math.abs(loading) * scale;
    squares += (loading * scale) ** 2;
    return (loading * common + random.normal()) * scale;
  });
  return { z, meanAbsoluteCorrelation: (sizes * sizes - squares + SIMULATED_TESTS) / SIMULATED_TESTS ** 2 };
}

/** The paper's dependence models. Each draws from its structure, in time linear in the tests. */
export const DEPENDENCE_MODELS = {
  autoregressive,
  block: (random) => blocks(new Array(SIMULATED_TESTS / 40).fill(40), random),
  factor,
  "random-blocks": (random) =>
    blocks(
      Array.from({ length: 20 }, () => 10 + random.below(91)),
      random,
    ),
} satisfies Record<string, (random: Random) => Noise>;

export type DependenceModel = keyof typeof DEPENDENCE_MODELS;
