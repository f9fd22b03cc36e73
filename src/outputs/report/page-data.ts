/** What a page hands to its script. Binary data are gzipped, then written in base 64. */

export interface ViewerData {
  /** Two NIfTI files: the anatomy or the map, and an empty label volume. */
  underlay: string;
  overlay: string;
  /** Whether left and right are known. */
  located: boolean;
  start: number[] | null;
  methods: string[];
  beta: number;
  /** For each voxel that may ever be drawn: its cell (int32), its flags (uint8), its β (float32), its posterior (float32). */
  cells: string;
  flags: string;
  betas: string;
  posteriors: string;
  /** The posterior summed over every voxel; null without a model. */
  modelSignals: number | null;
}

/** Bit i of a voxel's flags is set if method i selects it, and this one if its effect is negative. */
export const NEGATIVE_FLAG = 128;

export interface PlotData {
  histogram: { z: number; width: number; density: number; expected: number }[];
  thresholds: { method: string; z: number }[];
  rates: { selected: number; rate: string; value: number }[];
  selections: { method: string; selected: number }[];
  /** The null maps' excess V05 and V1, and the map's own. */
  deviations: { nulls: [number, number][]; own: [number, number] } | null;
}

export interface SubjectData {
  kind: "subject";
  viewer: ViewerData;
  plots: PlotData;
}

export interface CohortData {
  kind: "cohort";
  methods: string[];
  selections: { label: string; method: string; selected: number }[];
}

export type PageData = SubjectData | CohortData;
