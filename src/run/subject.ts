import { OptionError } from "../errors.js";
import { hashFiles } from "../inputs/file-hash.js";
import { givenSmoothness, type StatMap } from "../inputs/map.js";
import { filesOf, openStack } from "../inputs/stack.js";
import { type Calibration, calibrateWith, givenBounds, type NullPlan, noCalibration } from "./calibration.js";
import { readCalibration } from "./calibration-file.js";
import { dataSourceOf, openData } from "./data-fit.js";
import { computeMap, planForMap } from "./data-nulls.js";
import { nullMapsPlan } from "./given-nulls.js";
import { drawSettingsOf, fieldPlan, independentPlan } from "./model-nulls.js";
import type { Runtime } from "./runtime.js";
import { nullOptionOf, type Settings } from "./settings.js";

/** A map with its calibration: all that selection needs. */
export interface Subject {
  map: StatMap;
  calibration: Calibration;
  /** Of the map's files, or of the data that it was computed from. */
  sha256: string;
}

/** The calibration that needs no null maps, if the options give one. */
export function statedCalibration(settings: Settings): Calibration | null {
  if (settings.bounds) return givenBounds({ c05: settings.bounds[0], c1: settings.bounds[1] });
  return settings.signals !== null && !nullOptionOf(settings) ? noCalibration() : null;
}

/** The plan for a null that needs only the analysed voxels, not the data behind them. */
async function planForVoxels(
  { image, region, statistic, smoothness }: StatMap,
  settings: Settings,
  runtime: Runtime,
): Promise<NullPlan> {
  if (settings.nullMaps)
    return nullMapsPlan(await openStack(settings.nullMaps, image), region, statistic, settings.tail, runtime);
  if (settings.null === "independent") return independentPlan(region.cells.length, drawSettingsOf(settings), runtime);
  return fieldPlan(region, smoothness, settings.sharedVariance, drawSettingsOf(settings), runtime);
}

async function calibrateMap(map: StatMap, settings: Settings, runtime: Runtime): Promise<Calibration> {
  if (settings.calibration) return readCalibration(settings.calibration, map.region, settings);
  const stated = statedCalibration(settings);
  if (stated) return stated;
  const source = dataSourceOf(settings);
  const plan = source
    ? await planForMap(await openData(source, settings, map.image), map, settings, runtime)
    : await planForVoxels(map, settings, runtime);
  return calibrateWith(plan, map.z.length, settings, runtime);
}

/** Calibrates a map that has been read; without one, computes it from the data first. */
export async function prepareSubject(read: StatMap | null, settings: Settings, runtime: Runtime): Promise<Subject> {
  if (read) {
    const calibration = await calibrateMap(read, settings, runtime);
    // A saved field brings its smoothness along, so that the spatial model sees what a fresh run's would.
    const savedFwhm = settings.calibration && calibration.record.fwhmMm;
    const smoothness = savedFwhm ? givenSmoothness(read.image, savedFwhm) : read.smoothness;
    return { map: { ...read, smoothness }, calibration, sha256: read.sha256 as string };
  }
  const source = dataSourceOf(settings);
  if (!source) throw new OptionError("Name a map, or give --bold or --sign-flip to compute one.");
  const data = await openData(source, settings);
  const { map, plan } = await computeMap(data, settings, runtime);
  const [calibration, sha256] = await Promise.all([
    calibrateWith(plan, map.z.length, settings, runtime),
    hashFiles(filesOf(data.stack), runtime.signal),
  ]);
  return { map, calibration, sha256 };
}
