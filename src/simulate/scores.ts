export interface Scores {
  /** The share of signals missed. */
  fnp: number;
  /** The share of the selection that is noise; 0 for an empty one. */
  fdp: number;
  /** The Fowlkes–Mallows index, √((1 − FNP)(1 − FDP)). */
  fm: number;
}

/** Scores a selection against the truth. In both, anything but 0 counts. */
export function scoreSelection(selected: ArrayLike<number>, truth: ArrayLike<number>): Scores {
  let [chosen, signals, found] = [0, 0, 0];
  for (let i = 0; i < truth.length; i++) {
    if (selected[i]) chosen++;
    if (truth[i]) signals++;
    if (selected[i] && truth[i]) found++;
  }
  const fnp = signals > 0 ? 1 - found / signals : 0;
  const fdp = chosen > 0 ? 1 - found / chosen : 0;
  return { fnp, fdp, fm: Math.sqrt((1 - fnp) * (1 - fdp)) };
}
