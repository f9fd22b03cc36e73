import { InputError, type Warning } from "../errors.js";
import type { Region } from "../grid/region.js";
import { contrastFileOf, MIN_RESIDUAL_DOF, readModel } from "../inputs/design.js";
import type { Placed } from "../inputs/on-grid.js";
import { filesOf, openStack, type Stack, volumesOf } from "../inputs/stack.js";
import type { FitTask } from "../nulls/fit.js";
import { batchesOf, forEachLimited } from "../nulls/pool.js";
import type { DataSource } from "../nulls/regressors.js";
import { estimateRhoSteps, RHO_STEPS } from "../numeric/autocorrelation.js";
import { type LinearModel, residualDof, tOfCorrelation, whitenModel } from "../numeric/linear-model.js";
import { mean } from "../numeric/moments.js";
import { createSeries, type Series, storeVolume } from "../numeric/series.js";
import { toFiniteZ } from "../numeric/to-z.js";
import { orthonormalise } from "../numeric/vectors.js";
import type { Runtime } from "./runtime.js";
import type { Settings } from "./settings.js";

/** The data behind a map, with the model to fit to them. */
export interface Data {
  source: DataSource;
  stack: Stack;
  model: LinearModel;
  whiten: boolean;
  files: string[];
  warnings: Warning[];
}

export interface Fit {
  /** Ready for permutation. */
  series: Series;
  model: LinearModel;
  /** NaN where a voxel's series is constant or incomplete. */
  z: Float64Array;
  autocorrelation: number | null;
}

const VOXELS_PER_TASK = 8192;
/** The most that one of Node 20's typed arrays holds. */
const MAX_SERIES_VALUES = 4e9;

export function dataSourceOf({ bold, residuals, signFlip }: Settings): DataSource | null {
  if (bold) return "bold";
  return residuals ? "residuals" : signFlip && "sign-flip";
}

export async function openData(source: DataSource, settings: Settings, target?: Placed): Promise<Data> {
  const { bold, residuals, signFlip, design, contrast, whiten } = settings;
  const stack = await openStack(signFlip ?? [(bold ?? residuals) as string], target);
  const files = filesOf(stack);
  if (design && contrast) {
    const contrastFile = contrastFileOf(design, contrast);
    return {
      source,
      stack,
      whiten,
      files: [...files, design, ...(contrastFile ? [contrastFile] : [])],
      ...(await readModel(design, contrast, stack)),
    };
  }
  const least = MIN_RESIDUAL_DOF + (source === "sign-flip" ? 1 : 2);
  if (stack.volumes < least) {
    throw new InputError(
      "too-few-volumes",
      stack.path,
      `holds ${stack.volumes} volume${stack.volumes > 1 ? "s" : ""}, and --${source} needs at least ${least}. Pass a 4-D file or a folder of them.`,
    );
  }
  const [constant, trend] = orthonormalise(
    [0, 1].map((power) => Float64Array.from({ length: stack.volumes }, (_, time) => time ** power)),
  );
  // Residuals are tested against random regressors, so their effect is only a placeholder.
  const model = source === "sign-flip" ? { effect: constant, nuisance: [] } : { effect: trend, nuisance: [constant] };
  return { source, stack, model, whiten: false, files, warnings: [] };
}

/** The voxels with data: in every map of a group, where 0 is background, or at any time in a run. */
export async function voxelsWithData({ source, stack }: Data, runtime: Runtime): Promise<Uint8Array> {
  const needsAll = source === "sign-flip";
  let present: Uint8Array | undefined;
  for await (const { values } of volumesOf(stack, [], runtime.signal)) {
    present ??= new Uint8Array(values.length).fill(Number(needsAll));
    for (let i = 0; i < values.length; i++) if (Boolean(values[i]) !== needsAll) present[i] = Number(!needsAll);
  }
  return present as Uint8Array;
}

async function readSeries({ stack, warnings }: Data, { indices }: Region, runtime: Runtime): Promise<Series> {
  if (indices.length * stack.volumes > MAX_SERIES_VALUES) {
    throw new InputError(
      "too-large",
      stack.path,
      `has ${stack.volumes} volumes of ${indices.length} analysed voxels, past the limit of 4 billion values. Use a smaller --mask.`,
    );
  }
  const series = createSeries(indices.length, stack.volumes);
  let time = 0;
  for await (const { values } of volumesOf(stack, warnings, runtime.signal)) {
    storeVolume(series, time++, values, indices);
    runtime.report({ stage: "volumes read", done: time, total: stack.volumes });
  }
  return series;
}

async function forEachVoxel(
  name: "fitVoxels" | "residualAutocorrelations",
  task: Omit<FitTask, "first" | "count">,
  { pool }: Runtime,
): Promise<Float64Array> {
  const results = new Float64Array(task.series.voxels);
  await forEachLimited(batchesOf(results.length, VOXELS_PER_TASK), 2 * pool.threads, async ({ first, count }) => {
    results.set(
      await pool.run(name, { ...task, first, count, rhoSteps: task.rhoSteps?.slice(first, first + count) ?? null }),
      first,
    );
  });
  return results;
}

export async function fitData(data: Data, region: Region, runtime: Runtime): Promise<Fit> {
  const { model } = data;
  await runtime.pool.start();
  const series = await readSeries(data, region, runtime);
  const observed = data.whiten
    ? await forEachVoxel("residualAutocorrelations", { series, model, rhoSteps: null }, runtime)
    : null;
  const rhoSteps = observed && estimateRhoSteps(observed, [...model.nuisance, model.effect]);
  const correlations = await forEachVoxel("fitVoxels", { series, model, rhoSteps }, runtime);
  const dof = residualDof(model);
  const z = toFiniteZ(
    correlations.map((r) => tOfCorrelation(r, dof)),
    { kind: "t", dof: [dof] },
  );
  if (!rhoSteps) return { series, model, z, autocorrelation: null };
  const autocorrelation = mean(rhoSteps.filter((_, voxel) => !Number.isNaN(z[voxel]))) / RHO_STEPS || 0;
  // Whitening hardly turns the nuisance space, so one design serves every voxel's permutations.
  return { series, model: whitenModel(model, autocorrelation), z, autocorrelation };
}
