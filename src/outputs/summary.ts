import type { Warning } from "../errors.js";
import type { Tail } from "../numeric/normal.js";
import type { StatisticKind } from "../numeric/to-z.js";
import { formatTsv } from "./tsv.js";

export const SUMMARY_FORMAT = 1;

export type NullSource = "field" | "independent" | "maps" | "bold" | "residuals" | "sign-flip" | "given";

/** A calibration, as summaries and calibration files record it. */
export interface NullRecord {
  /** Null when a known number of signals made a null needless. */
  source: NullSource | null;
  maps: number | null;
  c05: number | null;
  c1: number | null;
  confidence: number | null;
  /** Along the file's axes. */
  fwhmMm: number[] | null;
  fwhmSource: "given" | "feat" | "estimated" | null;
  sharedVariance: number | null;
  /** The mean AR(1) coefficient that a run was whitened with. */
  autocorrelation: number | null;
  /** The null in words. */
  description: string;
}

export interface MethodSummary {
  /** α for BH, β for the others. */
  level: number;
  selected: number;
  /** The weakest selected z; its size, for a two-sided test. */
  thresholdZ: number | null;
  /** The same in the input's own statistic. */
  thresholdStat: number | null;
  estimatedFnp: number | null;
  estimatedFdp: number | null;
  /** The miss rate by the spatial model. */
  modelFnp: number | null;
  /** Selected voxels with no selected neighbour. */
  isolated: number | null;
}

export interface InputRecord {
  path: string;
  absolutePath: string;
  sha256: string;
  statistic: StatisticKind;
  dof: number[] | null;
  tail: Tail;
  /** How the statistic was recognised. */
  evidence: string;
  volume: number | null;
  column: string | null;
  mask: { path: string; sha256: string; rule: string } | null;
}

/** File names, relative to the summary's folder. */
export interface OutputNames {
  summary: string;
  summaryTable: string;
  labels: string | null;
  labelTable: string | null;
  fsleyesLut: string | null;
  mangoLut: string | null;
  masks: Record<string, string>;
  oneMinusQ: string | null;
  beta: string | null;
  clusters: string | null;
  report: string | null;
  /** A small picture for the cohort's report. */
  thumbnail: string | null;
  /** The spatial method's probability that each voxel is active. */
  posterior: string | null;
  /** The z map, when it was computed from data. */
  map: string | null;
  /** The input table with each row's group. */
  table: string | null;
}

export interface Summary {
  formatVersion: typeof SUMMARY_FORMAT;
  version: string;
  seed: number;
  input: InputRecord;
  /** Analysed voxels, or rows of a table. */
  voxels: number;
  leftOut: { zero: number; nan: number } | null;
  null: NullRecord & { globalP: number | null };
  signals: { proportion: number; count: number; source: "estimated" | "given" };
  /** The spatial model's fit. Null for a table, and for a map that shows no signal. */
  model: { signals: number; nullCentre: number; nullScale: number; height: number } | null;
  methods: Record<string, MethodSummary>;
  /** `method` is the one whose selection is "retained". */
  groups: { method: string | null; confirmed: number; retained: number };
  clusters: number | null;
  warnings: Warning[];
  outputs: OutputNames;
  options: Record<string, unknown>;
}

export function formatJson(data: unknown): string {
  return `${JSON.stringify(data, null, 2)}\n`;
}

export function summaryTable(summary: Summary): string {
  return formatTsv(
    Object.entries(summary.methods).map(([method, result]) => ({
      method,
      level: result.level,
      selected: result.selected,
      threshold_z: result.thresholdZ,
      threshold_stat: result.thresholdStat,
      estimated_fnp: result.estimatedFnp,
      estimated_fdp: result.estimatedFdp,
      model_fnp: result.modelFnp,
      isolated: result.isolated,
      voxels: summary.voxels,
      signals: summary.signals.count,
      null: summary.null.source,
      global_p: summary.null.globalP,
    })),
  );
}

export function outputFiles({ masks, ...others }: OutputNames): string[] {
  return [...Object.values(others), ...Object.values(masks)].filter((name) => name !== null);
}
