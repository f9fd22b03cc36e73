import { join } from "node:path";
import type { Command } from "commander";
import type { CohortRow } from "../outputs/cohort-summary.js";
import { count, methodTitle } from "../outputs/wording.js";
import type { CohortOptions, CohortResult } from "../run/cohort/cohort.js";
import { addAnalysisFlags, addFlags } from "./flags.js";
import { type PrintFlags, perform } from "./perform.js";
import { aligned, facts, printError } from "./terminal.js";

const MOST_ROWS = 40;

function listPlan({ maps }: CohortResult): string[] {
  const rows = maps.map(({ subject, map, mask }) => [subject, map, mask ?? "none"]);
  return [
    ...aligned([["Subject", "Map", "Mask"], ...rows], 3),
    "",
    `${count(maps.length)} maps would be run, but for any that are up to date.`,
  ];
}

function describe({ maps, methods, skipped, outputs }: CohortResult, out: string): string[] {
  const hasOneEach = new Set(maps.map(({ subject }) => subject)).size === maps.length;
  const cells = (row: CohortRow): string[] => [
    hasOneEach ? row.subject : row.map,
    row.status,
    ...[row.voxels, row.signals, ...methods.map((method) => row.selected[method] ?? null)].map((value) =>
      value === null ? "" : count(value),
    ),
  ];
  const header = [hasOneEach ? "Subject" : "Map", "Status", "Voxels", "Signals", ...methods.map(methodTitle)];
  const tally = (status: string): string => count(maps.filter((row) => row.status === status).length);
  const codes = [...new Set(maps.flatMap(({ warnings }) => warnings))].map(
    (code) => `${code} (${maps.filter(({ warnings }) => warnings.includes(code)).length})`,
  );
  return [
    ...aligned([header, ...maps.slice(0, MOST_ROWS).map(cells)], 2),
    ...(maps.length > MOST_ROWS ? [`… and ${count(maps.length - MOST_ROWS)} more`] : []),
    "",
    ...facts([
      [
        "Maps",
        `${tally("ok")} finished (${count(skipped)} already up to date), ${tally("failed")} failed, ${tally("pending")} pending`,
      ],
      ["Null", [...new Set(maps.flatMap((row) => row.null ?? []))].join(", ")],
      ["Warnings", codes.length > 0 ? `${codes.join(", ")}; each map's summary explains its own` : null],
      outputs
        ? ["Written", join(out, outputs.report ?? outputs.table)]
        : ["Next", "when every shard has finished, run the same command with --merge in place of --shard"],
    ]),
  ];
}

export function addCohort(program: Command): void {
  const command = program
    .command("cohort")
    .summary("select the voxels of every map in a folder")
    .description(
      "Run select on every map in a folder. In paths, {subject} and {dir} stand for each subject and its map's folder.",
    );
  command.argument("<folder>", "a BIDS derivatives tree, a folder of FEAT or SPM folders, or a flat folder");
  addFlags(command, "The cohort", [
    ["--pattern <glob>", "the maps, relative to the folder (default: recognised by name)"],
    ["--participant-label <label...>", "only these subjects, such as 01 02"],
    ["--shard <i/n>", "only the i-th of n shares of the subjects, from 1"],
    ["--merge", "only collect finished subjects into the cohort's outputs"],
    ["--dry-run", "list the maps and their masks, and write nothing"],
  ]);
  addAnalysisFlags(command, "redo subjects that are up to date");
  command.action(async (folder: string, { json, quiet, out = "dcoe-out", ...options }: CohortOptions & PrintFlags) => {
    const { cohort } = await import("../run/cohort/cohort.js");
    const result = await perform(
      { json, quiet },
      (control) => cohort({ ...options, ...control, folder, out }),
      options.dryRun ? listPlan : (done) => describe(done, out),
    );
    const unfinished = options.dryRun ? [] : (result?.maps.filter(({ status }) => status !== "ok") ?? []);
    for (const { subject, map, error } of unfinished.slice(0, MOST_ROWS))
      printError(`${subject}: ${error?.message ?? `${map} has not been run. Run its shard, then merge again.`}`);
    if (unfinished.length > 0) process.exitCode = 1;
  });
}
