import { type Deviation, noDeviation, SMALLEST_U, widenDeviation } from "../methods/bounds.js";
import { type Tail, upperTail } from "../numeric/normal.js";

const BINS = 16_384;

/** The null distribution of a statistic that is symmetric about 0. */
export interface NullScale {
  /** Bins span ± this; the outermost ones take whatever lies beyond. */
  limit: number;
  upperTail(value: number): number;
}

export const Z_SCALE: NullScale = { limit: 8, upperTail };

type Values = Float32Array | Float64Array;

/**
 * A null map's exact deviation without a full sort. Counting the scores into bins gives each bin's ranks, and
 * the tail at its edges then bounds its deviation from both sides. Only bins that may hold a maximum are sorted.
 * Bins run from the strongest score down.
 */
export class DeviationFinder {
  private readonly binsPerUnit: number;
  /** The tail probability at each bin's strong edge, and last at the weak end. */
  private readonly edges = new Float64Array(BINS + 1);
  private readonly edgeRoots: Float64Array;
  /** The number of scores in stronger bins, and last their total. */
  private readonly above = new Int32Array(BINS + 1);
  /** Where a wanted bin's next score goes in `candidates`; −1 for other bins. */
  private readonly cursors = new Int32Array(BINS);
  private binOf = new Uint16Array(0);
  private candidates = new Float64Array(0);

  constructor(
    private readonly tail: Tail,
    private readonly scale: NullScale = Z_SCALE,
  ) {
    this.binsPerUnit = BINS / (tail === "both" ? scale.limit : 2 * scale.limit);
    for (let edge = 1; edge < BINS; edge++)
      this.edges[edge] = Math.max(SMALLEST_U, this.tailOf(scale.limit - edge / this.binsPerUnit));
    this.edges[0] = SMALLEST_U;
    this.edges[BINS] = 1;
    this.edgeRoots = this.edges.map(Math.sqrt);
  }

  /** The deviation of the map `gain · values + shift`. */
  find(values: Values, gain = 1, shift = 0): Deviation {
    if (this.binOf.length < values.length) {
      this.binOf = new Uint16Array(values.length);
      this.candidates = new Float64Array(values.length);
    }
    const direction = this.tail === "negative" ? -1 : 1;
    this.count(values, direction * gain, direction * shift);
    const wanted = this.binsThatMayHoldMaxima(values.length);
    this.collect(values, direction * gain, direction * shift);
    return this.evaluate(wanted, values.length);
  }

  private tailOf(score: number): number {
    return (this.tail === "both" ? 2 : 1) * this.scale.upperTail(score);
  }

  private count(values: Values, gain: number, shift: number): void {
    const { above, binOf, binsPerUnit } = this;
    const { limit } = this.scale;
    const twoSided = this.tail === "both";
    above.fill(0);
    for (let i = 0; i < values.length; i++) {
      const signed = gain * values[i] + shift;
      const position = (limit - (twoSided ? Math.abs(signed) : signed)) * binsPerUnit;
      const bin = position > 0 ? (position < BINS ? position | 0 : BINS - 1) : 0;
      binOf[i] = bin;
      above[bin + 1]++;
    }
    for (let bin = 0; bin < BINS; bin++) above[bin + 1] += above[bin];
  }

  private binsThatMayHoldMaxima(total: number): number[] {
    const { above, edges, edgeRoots, cursors } = this;
    // What the maxima are sure to reach: by the excess of a bin's last score, or the shortfall of its first.
    let [excess05, excess1, v05, v1] = [0, 0, 0, 0];
    for (let bin = 0; bin < BINS; bin++) {
      if (above[bin] === above[bin + 1]) continue;
      const excess = above[bin + 1] / total - edges[bin + 1];
      const shortfall = edges[bin] - (above[bin] + 1) / total;
      if (excess > excess05 * edgeRoots[bin + 1]) excess05 = excess / edgeRoots[bin + 1];
      if (excess > excess1 * edges[bin + 1]) excess1 = excess / edges[bin + 1];
      if (shortfall > v05 * edgeRoots[bin]) v05 = shortfall / edgeRoots[bin];
      if (shortfall > v1 * edges[bin]) v1 = shortfall / edges[bin];
    }
    v05 = Math.max(v05, excess05);
    v1 = Math.max(v1, excess1);

    const wanted: number[] = [];
    cursors.fill(-1);
    for (let bin = 0, held = 0; bin < BINS; bin++) {
      if (above[bin] === above[bin + 1]) continue;
      const excess = (above[bin + 1] / total - edges[bin]) * (1 + 1e-12);
      const shortfall = (edges[bin + 1] - (above[bin] + 1) / total) * (1 + 1e-12);
      const mayExceed = excess >= excess05 * edgeRoots[bin] || excess >= excess1 * edges[bin];
      if (!mayExceed && shortfall < v05 * edgeRoots[bin + 1] && shortfall < v1 * edges[bin + 1]) continue;
      wanted.push(bin);
      cursors[bin] = held;
      held += above[bin + 1] - above[bin];
    }
    return wanted;
  }

  private collect(values: Values, gain: number, shift: number): void {
    const { binOf, cursors, candidates } = this;
    const twoSided = this.tail === "both";
    for (let i = 0; i < values.length; i++) {
      if (cursors[binOf[i]] < 0) continue;
      const signed = gain * values[i] + shift;
      candidates[cursors[binOf[i]]++] = twoSided ? Math.abs(signed) : signed;
    }
  }

  private evaluate(wanted: number[], total: number): Deviation {
    const { above, cursors } = this;
    const deviation = noDeviation();
    for (const bin of wanted) {
      const scores = this.candidates.subarray(cursors[bin] - (above[bin + 1] - above[bin]), cursors[bin]).sort();
      for (let i = 0; i < scores.length; i++)
        widenDeviation(deviation, (above[bin + 1] - i) / total, this.tailOf(scores[i]));
    }
    return deviation;
  }
}
