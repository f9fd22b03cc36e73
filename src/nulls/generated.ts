import { type FieldNull, fieldDrawer } from "./field.js";
import { type NormalNull, normalDrawer } from "./normal-draws.js";
import { mapsPerPass, type PermutationNull, permutationDrawer } from "./permutation.js";
import type { Drawer, DrawSettings } from "./source.js";

/** A null whose maps we make ourselves. */
export type GeneratedNull = FieldNull | NormalNull | PermutationNull;

export function drawerFor(generated: GeneratedNull, settings: DrawSettings): Drawer {
  switch (generated.kind) {
    case "field":
      return fieldDrawer(generated, settings);
    case "normal":
      return normalDrawer(generated, settings);
    case "permutation":
      return permutationDrawer(generated, settings);
  }
}

/** How many maps to ask of a worker at once. Even, so that a field and its mirror image stay together. */
export function batchSizeFor(generated: GeneratedNull): number {
  return generated.kind === "permutation" ? mapsPerPass(generated.series.voxels) : 20;
}
