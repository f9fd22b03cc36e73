import type { LinearModel } from "../numeric/linear-model.js";
import { Random } from "../numeric/random.js";
import { newDirection } from "../numeric/vectors.js";
import { type DrawSettings, STREAM } from "./source.js";

export type DataSource = "bold" | "residuals" | "sign-flip";

/** With so few maps that every flip fits in the budget, each is taken once. */
export function mapsToDraw(source: DataSource, times: number, wanted: number): number {
  return source === "sign-flip" ? Math.min(wanted, 2 ** times) : wanted;
}

type Scrambler = (effect: Float64Array, random: Random, map: number, maps: number) => Float64Array;

const SCRAMBLERS: Record<DataSource, Scrambler> = {
  bold: (effect, random) => Float64Array.from(random.permutation(effect.length), (time) => effect[time]),
  residuals: (effect, random) => random.fillNormal(new Float64Array(effect.length)),
  "sign-flip": (effect, random, map, maps) =>
    effect.map(
      (value, subject) => value * (maps === 2 ** effect.length ? 1 - 2 * ((map >> subject) & 1) : random.sign()),
    ),
};

/**
 * One null map's regressor: the effect scrambled, cleared of nuisance and scaled to length 1. Scrambling the
 * regressor in place of the data is the same in every voxel, and leaves one dot product a voxel to compute.
 */
export function nullRegressor(
  source: DataSource,
  model: LinearModel,
  { seed, maps }: DrawSettings,
  map: number,
): Float64Array {
  const random = new Random(seed, STREAM.regressor, map);
  for (;;) {
    const regressor = newDirection(SCRAMBLERS[source](model.effect, random, map, maps), model.nuisance);
    if (regressor) return regressor;
  }
}
