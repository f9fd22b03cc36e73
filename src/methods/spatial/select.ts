import { clamp } from "../../numeric/moments.js";
import { keepByNullProbability } from "../mdr.js";
import type { Selection } from "../ranking.js";
import type { SpatialEstimate } from "./estimate.js";
import { STOP, TUNING } from "./tuning.js";

/**
 * The share of posterior mass that may be left out. The posterior is too sure of itself where signal is faint or
 * noise is smooth, so β's log odds are lowered by a margin that was fitted to simulations.
 */
export function allowedLoss(
  { height, doubt, fwhm, signals, histogramShare, posterior }: SpatialEstimate,
  beta: number,
): number {
  const faintness = Math.max(0, 3 - height);
  const smoothness = Math.min(6, fwhm) - 3.5;
  const margin =
    STOP.base +
    STOP.perStrength * (Math.min(4.5, height) - 3) +
    STOP.perFaintness * faintness +
    STOP.perSmoothness * smoothness +
    STOP.perGrowth * Math.log(signals / posterior.length / histogramShare) +
    STOP.perDoubt * doubt;
  const weight = Math.min(1, fwhm / TUNING.leastFwhm) ** 2;
  return 1 / (1 + ((1 - beta) / beta) * Math.exp(weight * clamp(margin, 0, STOP.most)));
}

/** The most probable voxels, until little posterior mass is left out; and always those of `kept`. */
export function selectSpatial(estimate: SpatialEstimate, beta: number, kept: Selection): Selection {
  const nullProbabilities = Float64Array.from(estimate.posterior, (probability) => 1 - probability);
  const { mask } = keepByNullProbability(nullProbabilities, allowedLoss(estimate, beta) * estimate.signals);
  let count = 0;
  for (let i = 0; i < mask.length; i++) {
    mask[i] |= kept.mask[i];
    count += mask[i];
  }
  return { mask, count, warnings: [] };
}
