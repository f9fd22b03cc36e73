import { selectAfnc } from "./afnc.js";
import { selectBh } from "./bh.js";
import { selectDcoe } from "./dcoe.js";
import { selectMdr } from "./mdr.js";
import { type Ranking, type Selection, selectTop } from "./ranking.js";
import type { SpatialEstimate } from "./spatial/estimate.js";
import { selectSpatial } from "./spatial/select.js";

export interface MethodInput {
  ranking: Ranking;
  signals: number;
  alpha: number;
  beta: number;
  /** Null without an image, or when the map shows no signal. */
  spatial: SpatialEstimate | null;
}

/** Both select from the top, so the smaller selection is what they share. */
function agreedByBhAndDcoe({ ranking, signals, alpha, beta }: MethodInput): Selection {
  const [bh, dcoe] = [selectBh(ranking, alpha), selectDcoe(ranking, signals, beta)];
  return bh.count < dcoe.count ? bh : dcoe;
}

export const METHODS = {
  bh: ({ ranking, alpha }) => selectBh(ranking, alpha),
  dcoe: ({ ranking, signals, beta }) => selectDcoe(ranking, signals, beta),
  afnc: ({ ranking, signals, beta, alpha }) => selectAfnc(ranking, signals, beta, alpha),
  mdr: ({ ranking, signals, beta }) => selectMdr(ranking, signals, beta),
  spatial: (input) =>
    input.spatial ? selectSpatial(input.spatial, input.beta, agreedByBhAndDcoe(input)) : selectTop(input.ranking, 0),
} satisfies Record<string, (input: MethodInput) => Selection>;

export type MethodName = keyof typeof METHODS;

export const METHOD_NAMES = Object.keys(METHODS) as MethodName[];
