/** What the worker threads do. */

import type { MapOptions, StatMap } from "../inputs/map.js";
import type { Deviation } from "../methods/bounds.js";
import { fitVoxels, residualAutocorrelations } from "../nulls/fit.js";
import { drawerFor, type GeneratedNull } from "../nulls/generated.js";
import { givenMapMeasurer } from "../nulls/given-maps.js";
import { type Outcome, outcomeOf } from "../nulls/pool.js";
import { type DrawSettings, indicesFrom } from "../nulls/source.js";
import type { Tail } from "../numeric/normal.js";
import type { Statistic } from "../numeric/to-z.js";
import type { MapTask } from "./map-result.js";
import { type Experiment, type Replication, replicator } from "./replication.js";
import type { Result } from "./result.js";

let prepared: { job: string; tool: unknown } | undefined;

/** Keeps the buffers and tables that a job's first task set up for its later tasks. */
function preparedFor<T>(job: string, prepare: () => T): T {
  if (prepared?.job !== job) prepared = { job, tool: prepare() };
  return prepared.tool as T;
}

const tasks = {
  drawNulls: (task: {
    job: string;
    generated: GeneratedNull;
    settings: DrawSettings;
    first: number;
    count: number;
  }): Deviation[] => preparedFor(task.job, () => drawerFor(task.generated, task.settings))(task.first, task.count),
  measureNull: (task: { job: string; statistic: Statistic; tail: Tail; values: Float64Array }): Deviation =>
    preparedFor(task.job, () => givenMapMeasurer(task.values.length, task.statistic, task.tail))(task.values),
  residualAutocorrelations,
  fitVoxels,
  replicate: (task: { job: string; experiment: Experiment; first: number; count: number }): Replication[] =>
    indicesFrom(task.first, task.count).map(preparedFor(task.job, () => replicator(task.experiment))),
  // Only a cohort reads and encodes files here, so other runs' workers start without that code.
  readMap: async (task: { path: string; options: MapOptions }): Promise<StatMap> =>
    (await import("../inputs/map.js")).readMap(task.path, task.options),
  mapResult: async (task: MapTask): Promise<Result> => (await import("./map-result.js")).mapResult(task),
};

export type Tasks = typeof tasks;

export default function runTask({ name, input }: { name: keyof Tasks; input: never }): Promise<Outcome> {
  return outcomeOf(() => tasks[name](input));
}
