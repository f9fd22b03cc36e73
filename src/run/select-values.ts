import { OptionError } from "../errors.js";
import { scatter } from "../grid/region.js";
import { requireTailFits, settleStatistic } from "../inputs/statistic.js";
import { requirePlausibleValues } from "../inputs/value-checks.js";
import { requireEnoughTests } from "../inputs/voxels.js";
import { defaultConfidence } from "../methods/bounds.js";
import { pick } from "../numeric/order.js";
import { type Statistic, toFiniteZ } from "../numeric/to-z.js";
import { analyse, type Findings } from "./analysis.js";
import { type Calibration, calibrateWith, calibrationOf } from "./calibration.js";
import { measureGivenMaps } from "./given-nulls.js";
import { drawSettingsOf, independentPlan } from "./model-nulls.js";
import type { AnalysisOptions, MethodOptions, RunControl } from "./options.js";
import { type Runtime, withRuntime } from "./runtime.js";
import { IMAGE_ONLY_OPTIONS, refuseOptions, type Settings, settingsOf, withoutSpatial } from "./settings.js";
import { statedCalibration } from "./subject.js";

export interface ValuesOptions
  extends MethodOptions,
    RunControl,
    Pick<
      AnalysisOptions,
      "stat" | "dof" | "tail" | "bounds" | "signals" | "permutations" | "confidence" | "seed" | "cache"
    > {
  /** Null statistics of the same kind and length as the values: one array a draw. Independent draws by default. */
  nullDraws?: ArrayLike<number>[];
}

export interface ValuesResult extends Findings {
  /** For each value: 1 confirmed, 2 retained, 3 and 4 the same for negative effects, else 0. */
  labels: Uint8Array;
  /** For each method, 1 at the values that it selects. */
  masks: Record<string, Uint8Array>;
}

/** Calibrates tests that have no geometry: from stated bounds, the user's null draws, or independent ones. */
export async function calibrateValues(
  tests: number,
  given: { draws: Float64Array[]; statistic: Statistic; origin: string } | null,
  settings: Settings,
  runtime: Runtime,
): Promise<Calibration> {
  if (!given)
    return (
      statedCalibration(settings) ??
      calibrateWith(independentPlan(tests, drawSettingsOf(settings), runtime), tests, settings, runtime)
    );
  const deviations = await measureGivenMaps(given.draws, given.draws.length, given.statistic, settings.tail, runtime);
  return calibrationOf(
    { source: "maps", description: `the user's own null statistics, ${given.origin}` },
    deviations,
    settings.confidence ?? defaultConfidence(tests),
  );
}

/** `select` for an array of statistics, z unless `stat` says otherwise. A NaN is left out. It writes no output. */
export async function selectValues(
  values: ArrayLike<number>,
  { nullDraws, ...options }: ValuesOptions = {},
): Promise<ValuesResult> {
  refuseOptions(options, [...IMAGE_ONLY_OPTIONS, "map", "nullMaps", "out"], "doesn't apply to an array");
  const settings = withoutSpatial(settingsOf(options), options.methods);
  if (
    nullDraws &&
    (settings.bounds || nullDraws.length === 0 || nullDraws.some((draw) => draw.length !== values.length))
  ) {
    throw new OptionError(
      `nullDraws must hold arrays of ${values.length} values each, and can't be combined with bounds.`,
    );
  }
  const statistic = { ...settleStatistic("values", [], settings), warnings: [] };
  requireTailFits("values", statistic, settings.tail);
  const known = Int32Array.from({ length: values.length }, (_, index) => index).filter(
    (index) => !Number.isNaN(values[index]),
  );
  requireEnoughTests("values", known.length, "numbers");
  const analysed = pick(values, known);
  requirePlausibleValues("values", analysed, statistic);

  const given = nullDraws
    ? { draws: nullDraws.map((draw) => pick(draw, known)), statistic, origin: "given as arrays" }
    : null;
  const calibration = await withRuntime(settings.threads, options, (runtime) =>
    calibrateValues(known.length, given, settings, runtime),
  );
  const { findings, labels, selections } = analyse(toFiniteZ(analysed, statistic), analysed, calibration, settings);
  const inPlace = (flags: Uint8Array): Uint8Array => scatter(flags, known, new Uint8Array(values.length));
  return {
    ...findings,
    labels: inPlace(labels),
    masks: Object.fromEntries([...selections].map(([method, { mask }]) => [method, inPlace(mask)])),
  };
}
