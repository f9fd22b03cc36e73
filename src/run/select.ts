import { OptionError } from "../errors.js";
import { readMap } from "../inputs/map.js";
import { isTablePath } from "../inputs/statistic-table.js";
import type { Summary } from "../outputs/summary.js";
import { requireWritable } from "../outputs/write-files.js";
import { mapResult } from "./map-result.js";
import type { SelectOptions } from "./options.js";
import { type Result, saveResult } from "./result.js";
import { type Runtime, withRuntime } from "./runtime.js";
import {
  IMAGE_ONLY_OPTIONS,
  MAP_FILE_OPTIONS,
  refuseOptions,
  type Settings,
  settingsOf,
  withoutSpatial,
} from "./settings.js";
import { prepareSubject } from "./subject.js";
import { tableResult } from "./table-result.js";

async function resultOf(options: SelectOptions, settings: Settings, runtime: Runtime): Promise<Result> {
  const { map } = settings;
  if (map !== null && isTablePath(map)) {
    refuseOptions(options, IMAGE_ONLY_OPTIONS, `applies to images, and ${map} is a table`);
    return tableResult(map, withoutSpatial(settings, options.methods), runtime);
  }
  refuseOptions(options, ["column"], "applies only to a .tsv, .csv or .txt table");
  if (map === null) {
    if (settings.residuals) throw new OptionError("--residuals gives a null but no map. Name the map too.");
    if (settings.bold || settings.signFlip)
      refuseOptions(options, MAP_FILE_OPTIONS, "describes a map's file, but the map is being computed");
  }
  const subject = await prepareSubject(map === null ? null : await readMap(map, settings), settings, runtime);
  return mapResult({ subject, settings });
}

/** Selects the voxels of one map, or the rows of one table, and writes the outputs. */
export async function select(options: SelectOptions): Promise<Summary> {
  const settings = settingsOf(options);
  await requireWritable(settings.out);
  const result = await withRuntime(settings.threads, options, (runtime) => resultOf(options, settings, runtime));
  await saveResult(result, settings, options.signal);
  return result.summary;
}
