import { Random } from "../numeric/random.js";
import { DEPENDENCE_MODELS, type DependenceModel } from "../simulate/dependence.js";
import { DeviationFinder } from "./deviation-finder.js";
import { type Drawer, type DrawSettings, indicesFrom, STREAM } from "./source.js";

/** Normal draws with no geometry: independent, or from one of the paper's dependence models. */
export interface NormalNull {
  kind: "normal";
  tests: number;
  dependence: DependenceModel | null;
}

export function normalDrawer({ tests, dependence }: NormalNull, { tail, seed }: DrawSettings): Drawer {
  const finder = new DeviationFinder(tests, tail);
  const z = new Float64Array(tests);
  const draw = (random: Random): Float64Array =>
    dependence ? DEPENDENCE_MODELS[dependence](random).z : random.fillNormal(z);
  return (first, count) =>
    indicesFrom(first, count).map((map) => finder.find(draw(new Random(seed, STREAM.normal, map))));
}
