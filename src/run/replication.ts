import { Surroundings } from "../methods/spatial/surroundings.js";
import { STREAM } from "../nulls/source.js";
import { Random } from "../numeric/random.js";
import { type Scenario, sampler } from "../simulate/scenario.js";
import { type Scores, scoreSelection } from "../simulate/scores.js";
import { type AnalysisSettings, analyse } from "./analysis.js";
import type { Calibration } from "./calibration.js";

export interface Experiment {
  scenario: Scenario;
  calibration: Calibration;
  settings: AnalysisSettings;
  seed: number;
}

export interface Replication {
  scores: Record<string, Scores>;
  estimatedSignals: number;
  meanAbsoluteCorrelation: number;
}

/** Makes a function that draws the replication with a given index, and analyses it as `select` would. */
export function replicator({ scenario, calibration, settings, seed }: Experiment): (index: number) => Replication {
  const draw = sampler(scenario);
  const { model } = scenario;
  const surroundings =
    typeof model !== "string" && settings.methods.includes("spatial")
      ? new Surroundings(model.lattice, model.fwhm)
      : null;
  return (index) => {
    const { z, effects, meanAbsoluteCorrelation } = draw(new Random(seed, STREAM.simulation, index));
    const { selections, findings } = analyse(
      z,
      z,
      calibration,
      settings,
      surroundings ? () => surroundings : undefined,
    );
    const scores = [...selections].map(([method, { mask }]) => [method, scoreSelection(mask, effects)]);
    return { scores: Object.fromEntries(scores), estimatedSignals: findings.signals.count, meanAbsoluteCorrelation };
  };
}
