import { existsSync } from "node:fs";
import { join } from "node:path";
import { OptionError, OutputError, type Warning } from "../../errors.js";
import { discoverMaps, type Entry } from "../../inputs/cohort/discover.js";
import { subjectOf } from "../../inputs/cohort/names.js";
import { DATASET_DESCRIPTION, isOurDataset } from "../../inputs/cohort/walk.js";
import { type CohortSummary, datasetDescription } from "../../outputs/cohort-summary.js";
import { type Files, requireWritable, writeFiles } from "../../outputs/write-files.js";
import { listOf, optional, or, path, type Reader, readOptions, text, toggle } from "../option-readers.js";
import type { AnalysisOptions } from "../options.js";
import { withRuntime } from "../runtime.js";
import { refuseOptions, type Settings, settingsOf } from "../settings.js";
import { pendingRow, readRows, summaryOfRows, writeCohortOutputs } from "./collect.js";
import { hashSharedInputs, type Outcomes, runEntries } from "./run-entries.js";
import { pathsIn, settingsFor } from "./subject-settings.js";

export interface CohortOptions extends AnalysisOptions {
  folder: string;
  /** A glob for the maps, relative to the folder. By default they are recognised by name. */
  pattern?: string;
  participantLabel?: string[];
  /** "I/N": run every N-th subject from the I-th, and leave the cohort's outputs to a merge. */
  shard?: string;
  /** Run nothing: only collect finished subjects into the cohort's outputs. */
  merge?: boolean;
  /** Write nothing: only list the maps. */
  dryRun?: boolean;
}

export interface CohortResult extends CohortSummary {
  /** Maps that were already up to date. */
  skipped: number;
}

const shardOf: Reader<{ index: number; count: number }> = (value, flag) => {
  const [, index, count] = (/^(\d+)\/(\d+)$/.exec(String(value)) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new OptionError(`${flag} must be I/N with I from 1 to N, such as 2/8, but is "${value}".`);
};

const READERS = {
  folder: path,
  pattern: optional(text),
  participantLabel: optional(listOf(text)),
  shard: optional(shardOf),
  merge: or(toggle, false),
  dryRun: or(toggle, false),
};

function withLabels(entries: Entry[], labels: string[]): Entry[] {
  const matches = ({ subject }: Entry, label: string): boolean => subject === label || subject === `sub-${label}`;
  const unknown = labels.find((label) => !entries.some((entry) => matches(entry, label)));
  if (unknown) throw new OptionError(`--participant-label ${unknown} matches no subject. List them with --dry-run.`);
  return entries.filter((entry) => labels.some((label) => matches(entry, label)));
}

/** Whole subjects, so that no two shards write in one folder. */
function inShard(entries: Entry[], { index, count }: { index: number; count: number }): Entry[] {
  const subjects = new Set(
    [...new Set(entries.map(({ subject }) => subject))].filter((_, place) => place % count === index - 1),
  );
  return entries.filter(({ subject }) => subjects.has(subject));
}

/** The description comes first: it is how later runs know this folder for an output. */
async function claimFolder({ out, report }: Settings): Promise<void> {
  await requireWritable(out);
  if (existsSync(join(out, DATASET_DESCRIPTION)) && !(await isOurDataset(out))) {
    throw new OutputError(
      "other-results",
      out,
      `is another tool's dataset: it has its own ${DATASET_DESCRIPTION}. Choose a new folder with --out.`,
    );
  }
  const files: Files = new Map([[DATASET_DESCRIPTION, datasetDescription()]]);
  if (report) files.set(...(await import("../../outputs/report/page.js")).sharedScriptFile());
  await writeFiles(out, files);
}

/** Runs `select` on every map in a folder. A map that fails doesn't reject: its row has the cause. */
export async function cohort({
  folder,
  pattern,
  participantLabel,
  shard,
  merge,
  dryRun,
  ...options
}: CohortOptions): Promise<CohortResult> {
  const plan = readOptions(READERS, { folder, pattern, participantLabel, shard, merge, dryRun });
  if (plan.merge && plan.shard)
    throw new OptionError("--merge collects every shard, so it takes no --shard. Drop one of them.");
  refuseOptions(options, ["map", "column"], "applies only to select");
  const settings = settingsOf(options);
  const { signal } = options;
  const all = await discoverMaps(folder, plan.pattern, (map) =>
    pathsIn(settingsFor({ subject: subjectOf(map), map, mask: null, folder: "" }, folder, settings)),
  );
  const labelled = plan.participantLabel ? withLabels(all, plan.participantLabel) : all;
  const chosen = plan.shard ? inShard(labelled, plan.shard) : labelled;
  if (plan.dryRun)
    return {
      ...summaryOfRows(chosen.map((entry) => pendingRow(entry, settingsFor(entry, folder, settings).mask))),
      skipped: 0,
    };

  const shared = plan.merge ? null : await hashSharedInputs(settings, signal);
  await claimFolder(settings);
  const { skipped, failures }: Outcomes = shared
    ? await withRuntime(settings.threads, options, (runtime) => runEntries(chosen, folder, settings, shared, runtime))
    : { skipped: 0, failures: new Map<string, Warning>() };
  if (plan.shard) return { ...(await readRows(chosen, settings.out, failures)), skipped };

  // Running a few participants keeps the others' earlier results in the table.
  const asked = new Set(chosen.map(({ map }) => map));
  const { maps, warnings } = await readRows(all, settings.out, failures);
  const rows = summaryOfRows(
    maps.filter(({ map, status }) => asked.has(map) || status === "ok"),
    warnings,
  );
  return { ...(await writeCohortOutputs(rows, settings, signal)), skipped };
}
