import { OptionError, type Warning } from "../errors.js";
import { deviationOf, globalPValue } from "../methods/bounds.js";
import { METHODS, type MethodName } from "../methods/catalogue.js";
import { diagnose } from "../methods/diagnostics.js";
import { errorRates } from "../methods/error-rates.js";
import { signalProportion } from "../methods/proportion.js";
import { type Ranking, rank, type Selection } from "../methods/ranking.js";
import { tierLabels } from "../methods/tiers.js";
import { clamp } from "../numeric/moments.js";
import type { MethodSummary, Summary } from "../outputs/summary.js";
import type { Calibration } from "./calibration.js";
import type { Settings } from "./settings.js";

export type AnalysisSettings = Pick<Settings, "tail" | "methods" | "alpha" | "beta" | "signals">;

/** The parts of a summary that depend only on the values, not on where they came from. */
export type Findings = Pick<Summary, "voxels" | "null" | "signals" | "methods" | "groups" | "warnings">;

export interface Analysis {
  ranking: Ranking;
  selections: Map<MethodName, Selection>;
  labels: Uint8Array;
  findings: Findings;
}

const LARGEST_FLOAT32 = 3.4028234e38;

function signalsOf(ranking: Ranking, { record: { c05, c1 } }: Calibration, known: number | null): Summary["signals"] {
  const tests = ranking.z.length;
  if (known === null) {
    const proportion = signalProportion(ranking, { c05: c05 as number, c1: c1 as number });
    return { proportion, count: proportion * tests, source: "estimated" };
  }
  if (known > tests)
    throw new OptionError(`--signals is ${known}, but only ${tests} values are analysed. Give a smaller number.`);
  return { proportion: known / tests, count: known, source: "given" };
}

function summarise(
  selection: Selection,
  level: number,
  ranking: Ranking,
  values: Float64Array,
  signals: number,
): MethodSummary {
  const { weakest, ...rates } = errorRates(ranking, selection, signals);
  const threshold = (of: Float64Array): number | null =>
    weakest === null
      ? null
      : clamp(ranking.tail === "both" ? Math.abs(of[weakest]) : of[weakest], -LARGEST_FLOAT32, LARGEST_FLOAT32);
  return {
    level,
    selected: selection.count,
    thresholdZ: threshold(ranking.z),
    thresholdStat: threshold(values),
    ...rates,
    isolated: null,
  };
}

/** Estimates the signals and runs every method. `values` are the input's own statistic. */
export function analyse(
  z: Float64Array,
  values: Float64Array,
  calibration: Calibration,
  settings: AnalysisSettings,
): Analysis {
  const { alpha, beta, methods } = settings;
  const ranking = rank(z, settings.tail);
  const signals = signalsOf(ranking, calibration, settings.signals);
  const globalP = calibration.deviations && globalPValue(deviationOf(ranking.u), calibration.deviations);
  const selections = new Map(
    methods.map((method) => [method, METHODS[method]({ ranking, signals: signals.count, alpha, beta })]),
  );

  const [confirmed, retained] = selections.values();
  const labels = tierLabels(ranking, confirmed, retained);
  let labelled = 0;
  for (let i = 0; i < labels.length; i++) if (labels[i]) labelled++;
  const warnings: Warning[] = [
    ...calibration.warnings,
    ...diagnose(z, signals.proportion, globalP),
    ...[...selections.values()].flatMap((selection) => selection.warnings),
  ];
  const summaries = [...selections].map(([method, selection]) => [
    method,
    summarise(selection, method === "bh" ? alpha : beta, ranking, values, signals.count),
  ]);
  const findings: Findings = {
    voxels: z.length,
    null: { ...calibration.record, globalP },
    signals,
    methods: Object.fromEntries(summaries),
    groups: { method: methods[1] ?? null, confirmed: confirmed.count, retained: labelled - confirmed.count },
    warnings,
  };
  return { ranking, selections, labels, findings };
}
