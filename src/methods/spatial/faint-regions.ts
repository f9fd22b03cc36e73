import { clamp } from "../../numeric/moments.js";
import type { Surroundings } from "./surroundings.js";
import { TUNING } from "./tuning.js";

/** Places where the fit has left a broad excess behind. Both arrays run from −1 (deactivation) to 1 (activation). */
export interface FaintRegions {
  /** How surely a voxel lies in the core of one. */
  cores: Float32Array;
  /** How near it is to a core. */
  zones: Float32Array;
}

const MEAN_ABSOLUTE_NORMAL = Math.sqrt(2 / Math.PI);

/**
 * Strong regions set the mixture's height, and a faint one beside them then looks like noise voxel by voxel.
 * It shows as a neighbourhood whose mean leftover is far beyond that of the others.
 */
export function findFaintRegions(leftover: Float32Array, surroundings: Surroundings): FaintRegions {
  const cores = new Float32Array(leftover.length);
  const zones = new Float32Array(leftover.length);
  surroundings.average(leftover, cores);
  let sizes = 0;
  for (let i = 0; i < cores.length; i++) sizes += Math.abs(cores[i]);
  const spread = sizes / cores.length / MEAN_ABSOLUTE_NORMAL || 1;
  for (let i = 0; i < cores.length; i++) {
    const excess = Math.abs(cores[i]) / spread - TUNING.faintThreshold;
    cores[i] = excess > 0 ? Math.sign(cores[i]) * Math.min(1, excess) : 0;
  }
  surroundings.average(cores, zones);
  for (let i = 0; i < zones.length; i++) zones[i] = clamp(zones[i] / TUNING.faintZoneShare, -1, 1);
  return { cores, zones };
}
