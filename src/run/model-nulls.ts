import type { Lattice } from "../grid/region.js";
import type { Smoothness } from "../inputs/map.js";
import type { DrawSettings } from "../nulls/source.js";
import { figure } from "../outputs/wording.js";
import { generatedPlan, type NullPlan } from "./calibration.js";
import type { Runtime } from "./runtime.js";
import type { Settings } from "./settings.js";

const FWHM_ORIGINS = { given: "as given", feat: "from FEAT", estimated: "estimated from the map" };

export function drawSettingsOf({
  tail,
  seed,
  permutations,
}: Pick<Settings, "tail" | "seed" | "permutations">): DrawSettings {
  return { tail, seed, maps: permutations };
}

export function sharedLattice({ shape, cells }: Lattice): Lattice {
  const shared = new Int32Array(new SharedArrayBuffer(cells.byteLength));
  shared.set(cells);
  return { shape, cells: shared };
}

export function fieldPlan(
  lattice: Lattice,
  { fwhm, fwhmMm, source }: Smoothness,
  sharedVariance: number,
  draws: DrawSettings,
  runtime: Runtime,
): NullPlan {
  const widths = fwhmMm.map((width) => figure(width));
  const description =
    `a Gaussian field of FWHM ${new Set(widths).size === 1 ? widths[0] : widths.join(" × ")} mm (${FWHM_ORIGINS[source]}) with shared variance ${sharedVariance}. ` +
    "This is a model: a permutation null (--bold, --sign-flip or --null-maps) is better where the data exist";
  return {
    details: { source: "field", fwhmMm, fwhmSource: source, sharedVariance, description },
    ...generatedPlan({ kind: "field", lattice: sharedLattice(lattice), fwhm, sharedVariance }, draws, runtime),
  };
}

export function independentPlan(tests: number, draws: DrawSettings, runtime: Runtime): NullPlan {
  const description =
    "independent normal draws. Correlated tests, such as voxels, need a permutation null: this one overstates their signal";
  return {
    details: { source: "independent", description },
    ...generatedPlan({ kind: "normal", tests, dependence: null }, draws, runtime),
  };
}
