import { type Ranking, type Selection, selectTop } from "./ranking.js";

/** A p value exactly on BH's line must pass, though its trip through z may have moved its last digits. */
const ROUNDING = 1 - 1e-12;

function adjusted(u: Float64Array, j: number): number {
  return ((u[j] * u.length) / (j + 1)) * ROUNDING;
}

/** Benjamini–Hochberg: the largest k with u_k ≤ αk/p. */
export function selectBh(ranking: Ranking, alpha: number): Selection {
  let k = ranking.u.length;
  while (k > 0 && adjusted(ranking.u, k - 1) > alpha) k--;
  return selectTop(ranking, k);
}

/** For each test, the smallest α at which BH selects it. */
export function qValues({ u, order }: Ranking): Float64Array {
  const q = new Float64Array(u.length);
  for (let j = u.length - 1, smallest = 1; j >= 0; j--) {
    smallest = Math.min(smallest, adjusted(u, j));
    q[order[j]] = smallest;
  }
  return q;
}
