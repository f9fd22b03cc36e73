import { basename, dirname } from "node:path";
import { OptionError, type Warning } from "../errors.js";
import { type Region, regionOf } from "../grid/region.js";
import { givenSmoothness, readMap } from "../inputs/map.js";
import { readMask } from "../inputs/mask.js";
import { openStack } from "../inputs/stack.js";
import { identifyStatistic } from "../inputs/statistic.js";
import { analysedVoxels, requireEnoughTests } from "../inputs/voxels.js";
import { readVolume } from "../nifti/read.js";
import { formatJson } from "../outputs/summary.js";
import { requireWritable, writeFiles } from "../outputs/write-files.js";
import { type Calibration, calibrateWith, type NullPlan } from "./calibration.js";
import { type CalibrationFile, toCalibrationFile } from "./calibration-file.js";
import { dataSourceOf } from "./data-fit.js";
import { nullMapsPlan } from "./given-nulls.js";
import { drawSettingsOf, fieldPlan, independentPlan } from "./model-nulls.js";
import type { NullOptions, ReadOptions, RunControl } from "./options.js";
import { type Runtime, withRuntime } from "./runtime.js";
import { refuseOptions, type Settings, settingsOf } from "./settings.js";
import { prepareSubject } from "./subject.js";

export interface CalibrateOptions extends ReadOptions, NullOptions, RunControl {
  /** Gives the analysed voxels and the smoothness, exactly as `select` will find them. */
  map?: string;
  /** The JSON file to write. Nothing is written without it. */
  out?: string;
}

export interface CalibrateResult extends CalibrationFile {
  warnings: Warning[];
}

interface Voxels {
  region: Region;
  files: string[];
  warnings: Warning[];
}

/** With no map, the first null map stands in for it. */
async function planFromNullMaps(
  paths: string[],
  settings: Settings,
  runtime: Runtime,
): Promise<Voxels & { plan: NullPlan }> {
  const stack = await openStack(paths);
  const [image] = stack.images;
  const statistic = await identifyStatistic(image, 0, settings);
  const mask = settings.mask === null ? null : await readMask(settings.mask, settings, image);
  const { region, warnings } = analysedVoxels(image, await readVolume(image), statistic.kind, mask, settings.zeros);
  const plan = await nullMapsPlan(stack, region, statistic, settings.tail, runtime);
  return {
    plan,
    region,
    files: mask?.image.files ?? [],
    warnings: [...statistic.warnings, ...(mask?.warnings ?? []), ...warnings],
  };
}

async function planFromMask(settings: Settings, runtime: Runtime): Promise<Voxels & { plan: NullPlan }> {
  if (settings.mask === null)
    throw new OptionError("Name a map or give --mask, to say which voxels the calibration is for.");
  const { image, inside, warnings } = await readMask(settings.mask, settings);
  const region = regionOf(inside, image.grid);
  requireEnoughTests(image.path, region.cells.length, "voxels");
  const voxels = { region, files: image.files, warnings };
  const draws = drawSettingsOf(settings);
  if (settings.null === "independent") return { ...voxels, plan: independentPlan(region.cells.length, draws, runtime) };
  if (!settings.fwhm)
    throw new OptionError("The field null needs a smoothness. Give --fwhm, or name a map to estimate it from.");
  return {
    ...voxels,
    plan: fieldPlan(region, givenSmoothness(image, settings.fwhm), settings.sharedVariance, draws, runtime),
  };
}

async function calibrateVoxels(settings: Settings, runtime: Runtime): Promise<Voxels & { calibration: Calibration }> {
  if (settings.map !== null || dataSourceOf(settings)) {
    const { map, calibration } = await prepareSubject(
      settings.map === null ? null : await readMap(settings.map, settings),
      settings,
      runtime,
    );
    return {
      calibration,
      region: map.region,
      files: [...map.image.files, ...(map.mask?.files ?? [])],
      warnings: map.warnings,
    };
  }
  const { plan, ...voxels } = settings.nullMaps
    ? await planFromNullMaps(settings.nullMaps, settings, runtime)
    : await planFromMask(settings, runtime);
  return { ...voxels, calibration: await calibrateWith(plan, voxels.region.cells.length, settings, runtime) };
}

/** Computes c05 and c1 alone, for `select` to reuse through its `calibration` option. */
export async function calibrate(options: CalibrateOptions): Promise<CalibrateResult> {
  refuseOptions(options, ["bounds", "calibration", "signals"], "leaves nothing to calibrate");
  const settings = settingsOf(options);
  const { out } = options;
  if (out && !/\.json$/i.test(out)) throw new OptionError(`--out must name a .json file here, but is "${out}".`);
  if (out) await requireWritable(dirname(out));
  const { calibration, region, files, warnings } = await withRuntime(settings.threads, options, (runtime) =>
    calibrateVoxels(settings, runtime),
  );
  const saved = toCalibrationFile(calibration, region, settings);
  if (out)
    await writeFiles(dirname(out), new Map([[basename(out), formatJson(saved)]]), {
      inputs: [...files, ...calibration.files],
      signal: options.signal,
    });
  return { ...saved, warnings: [...warnings, ...calibration.warnings] };
}
