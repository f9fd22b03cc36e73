import type { Deviation } from "../methods/bounds.js";
import type { Tail } from "../numeric/normal.js";
import { type Statistic, zConverter } from "../numeric/to-z.js";
import { DeviationFinder } from "./deviation-finder.js";

/** Measures the user's own null maps, converting them to z in place. A NaN is left out of its map. */
export function givenMapMeasurer(tests: number, statistic: Statistic, tail: Tail): (values: Float64Array) => Deviation {
  const convert = zConverter(statistic);
  const finder = new DeviationFinder(tests, tail);
  return (values) => {
    let known = 0;
    for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) values[known++] = convert(values[i]);
    return finder.find(values.subarray(0, known));
  };
}
