import { InputError, type Warning } from "../errors.js";
import { cellCount } from "../grid/affine.js";
import { regionOf, scatter } from "../grid/region.js";
import { reduceMap, type StatMap } from "../inputs/map.js";
import { readMask } from "../inputs/mask.js";
import { requireEnoughTests } from "../inputs/voxels.js";
import { mapsToDraw } from "../nulls/regressors.js";
import { residualDof } from "../numeric/linear-model.js";
import { correlation, standardDeviation } from "../numeric/moments.js";
import { pick } from "../numeric/order.js";
import { keepVoxels } from "../numeric/series.js";
import { generatedPlan, type NullPlan } from "./calibration.js";
import { type Data, type Fit, fitData, voxelsWithData } from "./data-fit.js";
import { drawSettingsOf } from "./model-nulls.js";
import type { Runtime } from "./runtime.js";
import type { Settings } from "./settings.js";

/** Packages whiten differently, so even the same contrast correlates only about this well. */
const AGREEING_CORRELATION = 0.9;
const AGREEING_SCALE = 1.3;

function describe({ source, stack, whiten }: Data, maps: number): string {
  if (source === "bold")
    return `permutations of the ${stack.volumes} volumes of ${stack.path}, ${whiten ? "after AR(1) whitening" : "without whitening"}`;
  if (source === "residuals")
    return `random regressors fitted to the ${stack.volumes} residual volumes of ${stack.path}`;
  return `${maps === 2 ** stack.volumes ? "all" : "random"} sign flips of the ${stack.volumes} maps in ${stack.path}`;
}

function usableVoxels({ z }: Fit): Int32Array {
  return Int32Array.from(z.keys()).filter((voxel) => !Number.isNaN(z[voxel]));
}

function planOf(data: Data, fit: Fit, warnings: Warning[], settings: Settings, runtime: Runtime): NullPlan {
  const { source, files } = data;
  const series = keepVoxels(fit.series, usableVoxels(fit));
  const maps = mapsToDraw(source, series.times, settings.permutations);
  return {
    details: { source, autocorrelation: fit.autocorrelation, description: describe(data, maps) },
    files,
    warnings: [...data.warnings, ...warnings],
    ...generatedPlan(
      { kind: "permutation", source, series, model: fit.model },
      { ...drawSettingsOf(settings), maps },
      runtime,
    ),
  };
}

function disagreement(map: StatMap, data: Data, fit: Fit, usable: Int32Array): Warning[] {
  const [theirs, ours] = [pick(map.z, usable), pick(fit.z, usable)];
  const agreement = correlation(theirs, ours);
  const scale = standardDeviation(theirs) / standardDeviation(ours);
  if (agreement >= AGREEING_CORRELATION && Math.abs(Math.log(scale)) <= Math.log(AGREEING_SCALE)) return [];
  const message = `${map.image.path} disagrees with the map that ${data.stack.path} gives (correlation ${agreement.toFixed(2)}, ${scale.toFixed(2)} times the spread). Check that they are the same data, design and contrast.`;
  return [{ code: "map-mismatch", message }];
}

/** The null for a given map, from the data behind it. */
export async function planForMap(data: Data, map: StatMap, settings: Settings, runtime: Runtime): Promise<NullPlan> {
  const fit = await fitData(data, map.region, runtime);
  const usable = usableVoxels(fit);
  const missing = map.z.length - usable.length;
  const gaps = `is constant or NaN at ${missing} of the ${map.z.length} analysed voxels`;
  if (missing > usable.length)
    throw new InputError(
      "null-mismatch",
      data.stack.path,
      `${gaps}. Pass the data behind the map, or their mask as --mask.`,
    );
  const warnings =
    missing > 0
      ? [{ code: "data-gaps", message: `${data.stack.path} ${gaps}, so the null maps leave those out.` }]
      : [];
  if (data.source !== "residuals") warnings.push(...disagreement(map, data, fit, usable));
  return planOf(data, fit, warnings, settings, runtime);
}

/** The data's own z map, and its null. */
export async function computeMap(
  data: Data,
  settings: Settings,
  runtime: Runtime,
): Promise<{ map: StatMap; plan: NullPlan }> {
  const image = { ...data.stack.images[0], path: data.stack.path };
  const mask = settings.mask === null ? null : await readMask(settings.mask, settings, image);
  // A run's mask spares it a second reading: voxels without data show in the fit.
  const present = mask && data.source !== "sign-flip" ? mask.inside : await voxelsWithData(data, runtime);
  const region = regionOf(mask ? present.map((value, index) => value & mask.inside[index]) : present, image.grid);
  requireEnoughTests(image.path, region.cells.length, "voxels");
  const fit = await fitData(data, region, runtime);
  // In single precision, so that a later run on the written map selects the same voxels; never 0, which is background.
  const z = Float32Array.from(fit.z, (value) => (value === 0 ? 1e-30 : value));
  const volume = scatter(z, region.indices, new Float32Array(cellCount(image.grid.shape)));
  const statistic = {
    kind: "z" as const,
    dof: null,
    evidence: `computed from the data, as t with ${residualDof(data.model)} degrees of freedom`,
    warnings: [],
  };
  const map = {
    ...(await reduceMap(image, volume, statistic, mask, { ...settings, zeros: "drop" })),
    volume: 0,
    sha256: null,
  };
  return { map, plan: planOf(data, fit, [], settings, runtime) };
}
