import type { Warning } from "../errors.js";
import { type Bounds, boundsOf, type Deviation, defaultConfidence } from "../methods/bounds.js";
import { cached, fingerprint } from "../nulls/cache.js";
import { batchSizeFor, type GeneratedNull } from "../nulls/generated.js";
import type { DrawSettings } from "../nulls/source.js";
import type { NullRecord, NullSource } from "../outputs/summary.js";
import { inBatches, type Runtime } from "./runtime.js";

export interface Calibration {
  record: NullRecord;
  /** One for each null map; null when there were none. */
  deviations: Deviation[] | null;
  /** The files that it was read or drawn from. */
  files: string[];
  warnings: Warning[];
}

type NullDetails = Partial<NullRecord> & { source: NullSource | null; description: string };

/** A null source, ready to be measured. */
export interface NullPlan {
  details: NullDetails;
  files?: string[];
  warnings?: Warning[];
  /** A fingerprint of everything that decides the deviations. */
  identity(): string | Promise<string>;
  measure(): Promise<Deviation[]>;
}

const REMEMBERED_CALIBRATIONS = 64;
/** With fewer null maps than this, the global p-value can't reach 0.05. */
const FEW_MAPS = 39;

function recordOf({ source, description, ...known }: NullDetails): NullRecord {
  return {
    source,
    maps: null,
    c05: null,
    c1: null,
    confidence: null,
    fwhmMm: null,
    fwhmSource: null,
    sharedVariance: null,
    autocorrelation: null,
    description,
    ...known,
  };
}

export function givenBounds({ c05, c1 }: Bounds): Calibration {
  return {
    record: recordOf({ source: "given", c05, c1, description: "bounds given by the user" }),
    deviations: null,
    files: [],
    warnings: [],
  };
}

export function noCalibration(): Calibration {
  return {
    record: recordOf({ source: null, description: "none, because the number of signals was given" }),
    deviations: null,
    files: [],
    warnings: [],
  };
}

export function calibrationOf(details: NullDetails, deviations: Deviation[], confidence: number): Calibration {
  const maps = deviations.length;
  const message = `With only ${maps} null maps, the bounds are rough and the global p-value can't reach 0.05. Use several hundred.`;
  return {
    record: recordOf({ ...details, maps, ...boundsOf(deviations, confidence), confidence }),
    deviations,
    files: [],
    warnings: maps < FEW_MAPS ? [{ code: "few-null-maps", message }] : [],
  };
}

/** A plan for null maps that the workers generate. */
export function generatedPlan(
  generated: GeneratedNull,
  settings: DrawSettings,
  runtime: Runtime,
): Pick<NullPlan, "identity" | "measure"> {
  const work = { stage: "null maps", total: settings.maps, size: batchSizeFor(generated) };
  const measure = (): Promise<Deviation[]> =>
    inBatches(work, runtime, (batch) => runtime.pool.run("drawNulls", { generated, settings, ...batch }));
  return { identity: () => fingerprint([generated, settings]), measure };
}

async function deviationsOf(plan: NullPlan, useCache: boolean, runtime: Runtime): Promise<Deviation[]> {
  const measure = (): Promise<Deviation[]> => runtime.inTurn(plan.measure);
  // A null from files is one subject's own, and its fingerprint costs a pass over them.
  if (!useCache && plan.files) return measure();
  const identity = await plan.identity();
  const { calibrations } = runtime;
  const deviations = calibrations.get(identity) ?? (useCache ? cached(identity, measure) : measure());
  calibrations.delete(identity);
  calibrations.set(identity, deviations);
  if (calibrations.size > REMEMBERED_CALIBRATIONS) calibrations.delete([...calibrations.keys()][0]);
  return deviations;
}

export async function calibrateWith(
  plan: NullPlan,
  tests: number,
  settings: { cache: boolean; confidence: number | null },
  runtime: Runtime,
): Promise<Calibration> {
  const deviations = await deviationsOf(plan, settings.cache, runtime);
  const calibration = calibrationOf(plan.details, deviations, settings.confidence ?? defaultConfidence(tests));
  return { ...calibration, files: plan.files ?? [], warnings: [...(plan.warnings ?? []), ...calibration.warnings] };
}
