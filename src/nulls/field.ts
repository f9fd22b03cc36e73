import type { Triple } from "../grid/affine.js";
import type { Lattice } from "../grid/region.js";
import { Smoother } from "../grid/smoother.js";
import { zOfUpperTail } from "../numeric/normal.js";
import { Random } from "../numeric/random.js";
import { DeviationFinder } from "./deviation-finder.js";
import { type Drawer, type DrawSettings, indicesFrom, STREAM } from "./source.js";

export interface FieldNull {
  kind: "field";
  lattice: Lattice;
  /** In voxels. */
  fwhm: Triple;
  sharedVariance: number;
}

/** Below this the smooth field drives V, and a field and its mirror image would be too much alike. */
const MIN_SHARED_VARIANCE_TO_MIRROR = 0.04;

/**
 * √(1 − ρ)·G + √ρ·g. Map i of N draws g from the i-th of N equally likely strata of the normal distribution.
 * For a one-sided test, each odd map reuses the G before it, negated.
 */
export function fieldDrawer({ lattice, fwhm, sharedVariance }: FieldNull, { tail, seed, maps }: DrawSettings): Drawer {
  const smoother = new Smoother(lattice, fwhm);
  const finder = new DeviationFinder(lattice.cells.length, tail);
  const mirrors = tail !== "both" && sharedVariance >= MIN_SHARED_VARIANCE_TO_MIRROR;
  const gain = Math.sqrt(1 - sharedVariance);
  let held: { index: number; field: Float32Array } | undefined;
  return (first, count) =>
    indicesFrom(first, count).map((map) => {
      const mirrored = mirrors && map % 2 === 1;
      const index = mirrored ? map - 1 : map;
      if (held?.index !== index) held = { index, field: smoother.noise(new Random(seed, STREAM.field, index)) };
      const shared = zOfUpperTail((map + new Random(seed, STREAM.shared, map).uniform()) / maps);
      return finder.find(held.field, mirrored ? -gain : gain, Math.sqrt(sharedVariance) * shared);
    });
}
