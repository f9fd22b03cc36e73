/** The means printed in the simulation tables of Jeng and Hu, "Weak Signal Inclusion Under Sparsity and Dependence". */
// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: printed figures, which only happen to resemble ln 2
import type { DependenceModel } from "../../src/simulate/dependence.js";

/** FNP and FDP; with an estimated number of signals, also the FM-index. */
export type Printed = number[];

export interface KnownRow {
  intensity: number;
  model: DependenceModel;
  beta: number;
  alpha: number;
  dcoe: Printed;
  bh: Printed;
}

export interface EstimatedRow {
  intensity: number;
  gamma: number;
  beta: number;
  dcoe: Printed;
  afnc: Printed;
  mdr: Printed;
}

export const KNOWN_SIGNALS: KnownRow[] = [
  { intensity: 3, model: "autoregressive", beta: 0.2, dcoe: [0.198, 0.149], alpha: 0.05, bh: [0.378, 0.044] },
  { intensity: 3, model: "autoregressive", beta: 0.1, dcoe: [0.101, 0.307], alpha: 0.2, bh: [0.166, 0.183] },
  { intensity: 3, model: "block", beta: 0.2, dcoe: [0.17, 0.259], alpha: 0.05, bh: [0.387, 0.047] },
  { intensity: 3, model: "block", beta: 0.1, dcoe: [0.089, 0.444], alpha: 0.2, bh: [0.169, 0.18] },
  { intensity: 3, model: "factor", beta: 0.2, dcoe: [0.16, 0.262], alpha: 0.05, bh: [0.4, 0.041] },
  { intensity: 3, model: "factor", beta: 0.1, dcoe: [0.084, 0.533], alpha: 0.2, bh: [0.176, 0.17] },
  { intensity: 2, model: "autoregressive", beta: 0.2, dcoe: [0.201, 0.576], alpha: 0.05, bh: [0.889, 0.04] },
  { intensity: 2, model: "autoregressive", beta: 0.1, dcoe: [0.114, 0.688], alpha: 0.2, bh: [0.63, 0.181] },
  { intensity: 2, model: "block", beta: 0.2, dcoe: [0.193, 0.607], alpha: 0.05, bh: [0.894, 0.055] },
  { intensity: 2, model: "block", beta: 0.1, dcoe: [0.132, 0.685], alpha: 0.2, bh: [0.647, 0.182] },
  { intensity: 2, model: "factor", beta: 0.2, dcoe: [0.188, 0.642], alpha: 0.05, bh: [0.886, 0.032] },
  { intensity: 2, model: "factor", beta: 0.1, dcoe: [0.156, 0.693], alpha: 0.2, bh: [0.659, 0.16] },
];

export const BY_INTENSITY: EstimatedRow[] = [
  { intensity: 3, gamma: 0.3, beta: 0.1, dcoe: [0.28, 0.13, 0.78], afnc: [0.19, 0.22, 0.78], mdr: [0.09, 0.49, 0.65] },
  { intensity: 4, gamma: 0.3, beta: 0.1, dcoe: [0.16, 0.06, 0.88], afnc: [0.07, 0.14, 0.89], mdr: [0.06, 0.37, 0.74] },
  { intensity: 5, gamma: 0.3, beta: 0.1, dcoe: [0.1, 0.04, 0.93], afnc: [0.01, 0.36, 0.75], mdr: [0.04, 0.36, 0.75] },
];

export const BY_LEVEL_AND_SPARSITY: EstimatedRow[] = [
  BY_INTENSITY[2],
  { intensity: 5, gamma: 0.3, beta: 0.2, dcoe: [0.19, 0.02, 0.89], afnc: [0.01, 0.21, 0.86], mdr: [0.08, 0.26, 0.8] },
  { intensity: 5, gamma: 0.5, beta: 0.1, dcoe: [0.09, 0.15, 0.85], afnc: [0, 0.73, 0.44], mdr: [0.03, 0.56, 0.54] },
  { intensity: 5, gamma: 0.5, beta: 0.2, dcoe: [0.16, 0.12, 0.83], afnc: [0.01, 0.6, 0.55], mdr: [0.07, 0.54, 0.54] },
];
