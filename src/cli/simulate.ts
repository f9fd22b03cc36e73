import type { Command } from "commander";
import { count, levelOf, methodTitle } from "../outputs/wording.js";
import type { SimulateOptions, Simulation, Spread } from "../run/simulate.js";
import { addFlags, asNumber, DRAW_FLAGS, FIELD_FLAGS, MASK_FLAGS, METHOD_FLAGS, PRINT_FLAGS } from "./flags.js";
import { type PrintFlags, perform } from "./perform.js";
import { aligned, facts } from "./terminal.js";

function shown({ mean, sd }: Spread): string {
  return `${mean.toFixed(3)} (${sd.toFixed(3)})`;
}

function describe(result: Simulation): string[] {
  const { gamma, eta, mu1, mu2, muMin, estimatedSignals, intensity } = result;
  const rows = Object.entries(result.methods).map(([method, scores]) => [
    methodTitle(method),
    levelOf(method, scores),
    ...[scores.fnp, scores.fdp, scores.fm].map(shown),
  ]);
  return [
    ...facts([
      [
        "Model",
        `${result.model}: ${count(result.signals)} signals of intensity ${intensity} among ${count(result.tests)} tests`,
      ],
      [
        "Theory",
        `γ = ${gamma}, η = ${eta.toFixed(2)}, μ1 = ${mu1.toFixed(2)}, μ2 = ${mu2.toFixed(2)}, μ_min = ${muMin.toFixed(2)}`,
      ],
      ["Caution", intensity > muMin ? null : "The paper's guarantee needs an intensity above μ_min."],
      [
        "Signals",
        estimatedSignals ? `estimated as ${count(estimatedSignals.mean)} on average` : "known to the methods",
      ],
    ]),
    "",
    `Mean (standard deviation) of ${count(result.replications)} replications:`,
    ...aligned([["Method", "Level", "FNP", "FDP", "FM-index"], ...rows], 2),
  ];
}

export function addSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .summary("score the methods on simulated data")
    .description("Run the paper's simulations, or brain-like ones, and score each method against the truth.");
  addFlags(command, "The simulation", [
    ["--model <name>", "autoregressive, block, factor, random-blocks or brain (default: autoregressive)"],
    ["--intensity <z>", "the signals' mean (default: 3)", asNumber],
    ["--gamma <g>", "sparsity: p^(1 - g) of the p tests are signals (default: 0.3)", asNumber],
    ["--replications <n>", "(default: 100)", asNumber],
    ["--known-signals", "give the methods the true number of signals"],
  ]);
  addFlags(command, "The brain model (by default a synthetic mask, and noise of FWHM 3 voxels)", [
    ...MASK_FLAGS,
    ...FIELD_FLAGS,
    ["--regions <shape>", "flat, graded or irregular (default: flat)"],
  ]);
  addFlags(command, "Selection", [...METHOD_FLAGS, ...DRAW_FLAGS]);
  addFlags(command, "Output", PRINT_FLAGS);
  command.action(async ({ json, quiet, ...options }: SimulateOptions & PrintFlags) => {
    const { simulate } = await import("../run/simulate.js");
    await perform({ json, quiet }, (control) => simulate({ ...options, ...control }), describe);
  });
}
