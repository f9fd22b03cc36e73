import type { Warning } from "../errors.js";
import { triple } from "../grid/affine.js";
import { regionOf } from "../grid/region.js";
import { givenSmoothness } from "../inputs/map.js";
import { readMask } from "../inputs/mask.js";
import type { Placed } from "../inputs/on-grid.js";
import { requireEnoughTests } from "../inputs/voxels.js";
import { mean, standardDeviation } from "../numeric/moments.js";
import { DEPENDENCE_MODELS, type DependenceModel, SIMULATED_TESTS } from "../simulate/dependence.js";
import { drawPhantom, grayMatterOf } from "../simulate/phantom.js";
import { REGION_SHAPES, type RegionShape } from "../simulate/regions.js";
import type { BrainModel } from "../simulate/scenario.js";
import type { Scores } from "../simulate/scores.js";
import { etaOf, signalCount, type Theory, theoryOf } from "../simulate/theory.js";
import { type Calibration, calibrateWith, generatedPlan, noCalibration } from "./calibration.js";
import { drawSettingsOf, sharedLattice } from "./model-nulls.js";
import { fraction, numeric, oneOf, or, type Read, readOptions, toggle, whole } from "./option-readers.js";
import type { MethodOptions, NullOptions, ReadOptions, RunControl } from "./options.js";
import type { Experiment, Replication } from "./replication.js";
import { inBatches, type Runtime, withRuntime } from "./runtime.js";
import { COMMON_READERS, FIELD_READERS, MASK_READERS, refuseOptions, withoutSpatial } from "./settings.js";

export interface SimulateOptions
  extends MethodOptions,
    RunControl,
    Pick<ReadOptions, "mask" | "maskThreshold" | "maskLabels">,
    Pick<NullOptions, "fwhm" | "sharedVariance" | "permutations" | "confidence" | "seed"> {
  model?: DependenceModel | "brain";
  /** The signals' mean z. */
  intensity?: number;
  /** Sparsity: p^(1 − γ) of the p tests are signals. */
  gamma?: number;
  replications?: number;
  /** Give the methods the true number of signals, in place of the estimate. */
  knownSignals?: boolean;
  regions?: RegionShape;
}

export interface Spread {
  mean: number;
  sd: number;
}

export interface Simulation extends Theory {
  model: DependenceModel | "brain";
  tests: number;
  signals: number;
  intensity: number;
  replications: number;
  seed: number;
  knownSignals: boolean;
  estimatedSignals: Spread | null;
  bounds: { c05: number | null; c1: number | null } | null;
  methods: Record<string, { level: number } & Record<keyof Scores, Spread>>;
  warnings: Warning[];
}

const BRAIN_READERS = { ...MASK_READERS, ...FIELD_READERS, regions: or(oneOf(REGION_SHAPES), "flat") };
const READERS = {
  model: or(oneOf([...(Object.keys(DEPENDENCE_MODELS) as DependenceModel[]), "brain"]), "autoregressive"),
  intensity: or(
    numeric("above 0 and at most 100", (value) => value > 0 && value <= 100),
    3,
  ),
  gamma: or(fraction, 0.3),
  replications: or(whole(1, 1_000_000), 100),
  knownSignals: or(toggle, false),
  ...COMMON_READERS,
  ...BRAIN_READERS,
};
type SimulationSettings = Read<typeof READERS>;

const DEFAULT_FWHM_VOXELS = 3;

async function brainMask(settings: SimulationSettings): Promise<{ image: Placed; inside: Uint8Array }> {
  if (settings.mask !== null) return readMask(settings.mask, settings);
  const phantom = drawPhantom();
  return { image: { path: "the synthetic mask", grid: phantom.grid }, inside: grayMatterOf(phantom) };
}

async function brainModel(settings: SimulationSettings): Promise<BrainModel> {
  const { image, inside } = await brainMask(settings);
  const region = regionOf(inside, image.grid);
  requireEnoughTests(image.path, region.cells.length, "voxels");
  const fwhm = settings.fwhm ? givenSmoothness(image, settings.fwhm).fwhm : triple(() => DEFAULT_FWHM_VOXELS);
  return { lattice: sharedLattice(region), fwhm, sharedVariance: settings.sharedVariance, regions: settings.regions };
}

/** The bounds come once from the model's own noise, and serve every replication. */
function calibrateModel(
  model: DependenceModel | BrainModel,
  tests: number,
  settings: SimulationSettings,
  runtime: Runtime,
): Promise<Calibration> {
  const generated =
    typeof model === "string"
      ? { kind: "normal" as const, tests, dependence: model }
      : { kind: "field" as const, ...model };
  const plan = generatedPlan(generated, drawSettingsOf({ ...settings, tail: "positive" }), runtime);
  return calibrateWith(
    { details: { source: "maps", description: "the model's own noise" }, ...plan },
    tests,
    { cache: false, confidence: settings.confidence },
    runtime,
  );
}

function replicate(experiment: Experiment, total: number, runtime: Runtime): Promise<Replication[]> {
  const size = typeof experiment.scenario.model === "string" ? 50 : 2;
  return inBatches({ stage: "replications", total, size }, runtime, (batch) =>
    runtime.pool.run("replicate", { experiment, ...batch }),
  );
}

function spreadOf(values: number[]): Spread {
  return { mean: mean(values), sd: standardDeviation(values) };
}

/** Plants signals in a dependence model's noise, many times, and scores each method against the truth. */
export async function simulate(options: SimulateOptions = {}): Promise<Simulation> {
  const read = readOptions(READERS, options);
  const settings = read.model === "brain" ? read : withoutSpatial(read, options.methods);
  const { intensity, gamma, replications, seed, knownSignals, methods, alpha, beta, empiricalNull } = settings;
  if (settings.model !== "brain") refuseOptions(options, Object.keys(BRAIN_READERS), "applies only to --model brain");
  const model = settings.model === "brain" ? await brainModel(settings) : settings.model;
  const tests = typeof model === "string" ? SIMULATED_TESTS : model.lattice.cells.length;
  const signals = signalCount(tests, gamma);

  const { calibration, results } = await withRuntime(settings.threads, options, async (runtime) => {
    const calibration = knownSignals ? noCalibration() : await calibrateModel(model, tests, settings, runtime);
    const analysis = {
      tail: "positive" as const,
      methods,
      alpha,
      beta,
      empiricalNull,
      signals: knownSignals ? signals : null,
    };
    return {
      calibration,
      results: await replicate(
        { scenario: { model, signals, intensity }, calibration, settings: analysis, seed },
        replications,
        runtime,
      ),
    };
  });
  const scored = methods.map((method) => {
    const [fnp, fdp, fm] = (["fnp", "fdp", "fm"] as const).map((score) =>
      spreadOf(results.map(({ scores }) => scores[method][score])),
    );
    return [method, { level: method === "bh" ? alpha : beta, fnp, fdp, fm }];
  });
  return {
    model: settings.model,
    tests,
    signals,
    intensity,
    replications,
    seed,
    knownSignals,
    ...theoryOf(tests, gamma, etaOf(mean(results.map((result) => result.meanAbsoluteCorrelation)), tests)),
    estimatedSignals: knownSignals ? null : spreadOf(results.map((result) => result.estimatedSignals)),
    bounds: knownSignals ? null : { c05: calibration.record.c05, c1: calibration.record.c1 },
    methods: Object.fromEntries(scored),
    warnings: calibration.warnings,
  };
}
