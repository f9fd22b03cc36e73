import { join } from "node:path";
import type { Command } from "commander";
import {
  analysedInWords,
  boundsInWords,
  fsleyesCommand,
  MISS_RATE_CAVEAT,
  STATISTIC_NAMES,
  statisticInWords,
  TAIL_NAMES,
} from "../outputs/sentences.js";
import type { Summary } from "../outputs/summary.js";
import { count, figure, levelOf, methodInProse, methodTitle, percent } from "../outputs/wording.js";
import type { SelectOptions } from "../run/options.js";
import { addAnalysisFlags, addFlags } from "./flags.js";
import { type PrintFlags, perform } from "./perform.js";
import { aligned, facts } from "./terminal.js";

function methodTable({ methods, input, model }: Summary): string[] {
  const hasOwnScale = input.statistic !== "z";
  const header = [
    "Method",
    "Level",
    "Selected",
    "Cut at z",
    ...(hasOwnScale ? [`at ${STATISTIC_NAMES[input.statistic]}`] : []),
    "Est. missed",
    ...(model ? ["Model missed"] : []),
    "Est. false",
  ];
  const rows = Object.entries(methods).map(([method, result]) => [
    methodTitle(method),
    levelOf(method, result),
    count(result.selected),
    figure(result.thresholdZ, 4),
    ...(hasOwnScale ? [figure(result.thresholdStat, 4)] : []),
    percent(result.estimatedFnp),
    ...(model ? [percent(result.modelFnp)] : []),
    percent(result.estimatedFdp),
  ]);
  return aligned([header, ...rows], 2);
}

function describe(summary: Summary): string[] {
  const { input, signals, groups, outputs } = summary;
  const out = String(summary.options.out);
  const noun = outputs.table ? "rows" : "voxels";
  const command = fsleyesCommand(summary, out);
  const retained = groups.method
    ? `, and ${count(groups.retained)} more retained by ${methodInProse(groups.method)}`
    : "";
  return [
    ...facts([
      ["Input", `${input.path}: ${statisticInWords(input.statistic, input.dof)}, tested for ${TAIL_NAMES[input.tail]}`],
      ["Analysed", analysedInWords(summary.voxels, summary.leftOut, noun)],
      ["Null", summary.null.description],
      ["Bounds", boundsInWords(summary.null)],
      ["Global p", summary.null.globalP === null ? null : figure(summary.null.globalP, 2)],
      [
        "Signals",
        `${signals.source === "given" ? "as given," : "at least"} ${count(signals.count)} ${noun} (${percent(signals.proportion)})`,
      ],
    ]),
    "",
    ...methodTable(summary),
    "",
    ...facts([
      ["Result", `${count(groups.confirmed)} ${noun} confirmed by BH-FDR${retained}`],
      ["Caution", signals.source === "estimated" ? MISS_RATE_CAVEAT : null],
      [
        "Model",
        summary.model &&
          `"Model missed" comes from a spatial model, which finds about ${count(summary.model.signals)} active voxels.`,
      ],
      ["Written", join(out, outputs.report ?? outputs.table ?? outputs.summary)],
    ]),
    ...(command ? ["", "To view it in FSLeyes:", command] : []),
  ];
}

export function addSelect(program: Command): void {
  const command = program
    .command("select")
    .summary("select the voxels of one map")
    .description("Select the voxels of one statistical map, or the rows of one table.");
  command.argument("[map]", "a NIfTI map, or a TSV or CSV; optional with --bold or --sign-flip");
  addAnalysisFlags(command, "replace another map's results of the same name");
  addFlags(command, "Reading a table", [["--column <name>", "the column of statistics, by name or by number from 1"]]);
  command.action(async (map: string | undefined, { json, quiet, ...options }: SelectOptions & PrintFlags) => {
    const { select } = await import("../run/select.js");
    await perform({ json, quiet }, (control) => select({ ...options, ...control, map }), describe);
  });
}
