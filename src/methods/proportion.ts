import type { Bounds } from "./bounds.js";
import type { Ranking } from "./ranking.js";

/** Algorithm 2: a lower bound on the share of tests that hold signal. */
export function signalProportion({ u }: Ranking, { c05, c1 }: Bounds): number {
  let proportion = 0;
  for (let j = 0; j < u.length && u[j] < 1; j++) {
    const allowance = Math.min(c05 * Math.sqrt(u[j]), c1 * u[j]);
    proportion = Math.max(proportion, ((j + 1) / u.length - u[j] - allowance) / (1 - u[j]));
  }
  return Math.min(1, proportion);
}
