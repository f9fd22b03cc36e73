import type { Grid } from "../../grid/affine.js";
import type { Region } from "../../grid/region.js";
import type { VoxelArray } from "../../nifti/datatypes.js";
import type { Cluster } from "../cluster-table.js";
import type { MethodSummary, Summary } from "../summary.js";

interface Excess {
  excess05: number;
  excess1: number;
}

/** Everything that a subject's report shows. Arrays have a value for each analysed voxel. */
export interface SubjectView {
  title: string;
  summary: Summary;
  region: Region;
  located: boolean;
  z: Float64Array;
  /** The estimated error rates of selecting this many of the strongest voxels. */
  ratesAt(selected: number): Pick<MethodSummary, "estimatedFnp" | "estimatedFdp">;
  labels: Uint8Array;
  masks: Map<string, Uint8Array>;
  betas: Float32Array;
  posterior: Float32Array | null;
  clusters: Cluster[];
  deviations: { own: Excess; nulls: Excess[] } | null;
  background: { grid: Grid; values: VoxelArray } | null;
  /** The way from this page to the cohort's folder, if it is in one. */
  cohortRoot: string | null;
}
