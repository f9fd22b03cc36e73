import { selectAfnc } from "./afnc.js";
import { selectBh } from "./bh.js";
import { selectDcoe } from "./dcoe.js";
import { selectMdr } from "./mdr.js";
import type { Ranking, Selection } from "./ranking.js";

export interface MethodInput {
  ranking: Ranking;
  signals: number;
  alpha: number;
  beta: number;
}

export const METHODS = {
  bh: ({ ranking, alpha }) => selectBh(ranking, alpha),
  dcoe: ({ ranking, signals, beta }) => selectDcoe(ranking, signals, beta),
  afnc: ({ ranking, signals, beta, alpha }) => selectAfnc(ranking, signals, beta, alpha),
  mdr: ({ ranking, signals, beta }) => selectMdr(ranking, signals, beta),
} satisfies Record<string, (input: MethodInput) => Selection>;

export type MethodName = keyof typeof METHODS;

export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
