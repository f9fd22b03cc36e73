import type { Command } from "commander";
import { analysedInWords, statisticInWords } from "../outputs/sentences.js";
import { figure } from "../outputs/wording.js";
import type { Inspection } from "../run/inspect.js";
import type { ReadOptions } from "../run/options.js";
import { addFlags, PRINT_FLAGS, READ_FLAGS } from "./flags.js";
import { type PrintFlags, perform } from "./perform.js";
import { facts } from "./terminal.js";

function millimetres(sizes: number[]): string {
  return `${sizes.map((size) => figure(size)).join(" × ")} mm`;
}

function describe(found: Inspection): string[] {
  const bucket = (found.bucket ?? []).map(({ volume, label, statistic }): [string, string] => [
    `Volume ${volume}`,
    `${label ?? "unnamed"}: ${statistic ?? "not a statistic"}${volume === found.volume ? " (this one is read)" : ""}`,
  ]);
  return facts([
    ["File", found.path],
    ["Format", `${found.format}, ${found.datatype}, ${found.littleEndian ? "little" : "big"}-endian`],
    ["Description", found.description],
    ["Shape", found.shape.join(" × ") + (found.volumes > 1 ? `, ${found.volumes} volumes` : "")],
    ["Voxel size", millimetres(found.voxelSizeMm)],
    ["Orientation", found.orientation ?? "unknown"],
    ...bucket,
    ["Values", found.range?.map((value) => figure(value, 4)).join(" to ") ?? null],
    ["Statistic", found.statistic && statisticInWords(found.statistic, found.dof)],
    ["Evidence", found.evidence],
    ["Analysed", found.voxels === null ? null : analysedInWords(found.voxels, found.leftOut)],
    [
      "Smoothness",
      found.fwhmMm && `FWHM ${millimetres(found.fwhmMm)}, ${found.fwhmSource === "feat" ? "from FEAT" : "estimated"}`,
    ],
    ["Verdict", found.refusal ? `select would refuse it. ${found.refusal.message}` : "select can read it."],
  ]);
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .summary("say what a file is, and how select would read it")
    .description("Say what an image is, and how select would read it.");
  command.argument("<file>", "a NIfTI or Analyze image");
  addFlags(command, "Reading the map", READ_FLAGS);
  addFlags(command, "Output", PRINT_FLAGS);
  command.action(async (map: string, { json, quiet, ...options }: ReadOptions & PrintFlags) => {
    const { inspect } = await import("../run/inspect.js");
    await perform({ json, quiet }, (control) => inspect({ ...options, ...control, map }), describe);
  });
}
