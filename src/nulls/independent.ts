import { Random } from "../numeric/random.js";
import { DeviationFinder } from "./deviation-finder.js";
import { type Drawer, type DrawSettings, indicesFrom, STREAM } from "./source.js";

export interface IndependentNull {
  kind: "independent";
  tests: number;
}

export function independentDrawer({ tests }: IndependentNull, { tail, seed }: DrawSettings): Drawer {
  const finder = new DeviationFinder(tests, tail);
  const z = new Float64Array(tests);
  return (first, count) =>
    indicesFrom(first, count).map((map) => finder.find(new Random(seed, STREAM.independent, map).fillNormal(z)));
}
