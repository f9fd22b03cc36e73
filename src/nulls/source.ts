import type { Deviation } from "../methods/bounds.js";
import type { Tail } from "../numeric/normal.js";

/** What every generated null needs. A map depends only on these and its index, never on its thread. */
export interface DrawSettings {
  tail: Tail;
  seed: number;
  maps: number;
}

/** Makes the null maps with indices `first` to `first + count − 1`, and measures them. */
export type Drawer = (first: number, count: number) => Deviation[];

/** Keeps the random streams of different uses of one seed apart. */
export const STREAM = { field: 1, shared: 2, normal: 3, regressor: 4, simulation: 5 } as const;

export function indicesFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, offset) => first + offset);
}
