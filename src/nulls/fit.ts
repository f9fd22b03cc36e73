import { lagOneCorrelation, RHO_STEPS } from "../numeric/autocorrelation.js";
import { type LinearModel, whiten, whitenModel } from "../numeric/linear-model.js";
import { readVoxel, type Series, writeVoxel } from "../numeric/series.js";
import { dot, projectOut } from "../numeric/vectors.js";

export interface FitTask {
  series: Series;
  model: LinearModel;
  first: number;
  count: number;
  /** For each of these voxels, its AR(1) coefficient in steps; null for ordinary least squares. */
  rhoSteps: Int8Array | null;
}

/** A series that keeps less than this share of its energy is constant, up to single-precision rounding. */
const CONSTANT_BELOW = 1e-13;

/** The lag-one correlation of each voxel's least-squares residuals. */
export function residualAutocorrelations({ series, model, first, count }: FitTask): Float64Array {
  const values = new Float64Array(series.times);
  const basis = [...model.nuisance, model.effect];
  return new Float64Array(count).map((_, offset) => {
    readVoxel(series, first + offset, values);
    const energy = dot(values, values);
    projectOut(values, basis);
    return dot(values, values) > CONSTANT_BELOW * energy ? lagOneCorrelation(values) : Number.NaN;
  });
}

/**
 * Each voxel's partial correlation with the effect; NaN where its series is constant or incomplete. Leaves the
 * series whitened, cleared of nuisance and of length 1, ready for permutation.
 */
export function fitVoxels({ series, model, first, count, rhoSteps }: FitTask): Float64Array {
  const values = new Float64Array(series.times);
  const models = new Map([[0, model]]);
  return new Float64Array(count).map((_, offset) => {
    const step = rhoSteps?.[offset] ?? 0;
    const whitened = models.get(step) ?? whitenModel(model, step / RHO_STEPS);
    models.set(step, whitened);
    readVoxel(series, first + offset, values);
    if (step !== 0) whiten(values, step / RHO_STEPS);
    const energy = dot(values, values);
    projectOut(values, whitened.nuisance);
    const left = dot(values, values);
    if (!(left > CONSTANT_BELOW * energy)) return Number.NaN;
    writeVoxel(series, first + offset, values, 1 / Math.sqrt(left));
    return dot(values, whitened.effect) / Math.sqrt(left);
  });
}
