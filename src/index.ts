/** The public API. Whatever is listed here keeps working in every later release. */

export { DcoeError, InputError, OptionError, OutputError, type Warning } from "./errors.js";
export { selectAfnc } from "./methods/afnc.js";
export { qValues, selectBh } from "./methods/bh.js";
export {
  type Bounds,
  boundsOf,
  type Deviation,
  defaultConfidence,
  deviationOf,
  globalPValue,
} from "./methods/bounds.js";
export type { MethodName } from "./methods/catalogue.js";
export { betaValues, selectDcoe } from "./methods/dcoe.js";
export { selectMdr } from "./methods/mdr.js";
export { signalProportion } from "./methods/proportion.js";
export { type Ranking, rank, type Selection } from "./methods/ranking.js";
export type { Tail } from "./numeric/normal.js";
export { type Statistic, type StatisticKind, toFiniteZ as toZ } from "./numeric/to-z.js";
export type { MethodSummary, NullSource, Summary } from "./outputs/summary.js";
export { version } from "./package.js";
export { type CalibrateOptions, type CalibrateResult, calibrate } from "./run/calibrate.js";
export { type CohortOptions, type CohortResult, cohort } from "./run/cohort/cohort.js";
export { type Inspection, type InspectOptions, inspect } from "./run/inspect.js";
export type { Progress, SelectOptions } from "./run/options.js";
export { select } from "./run/select.js";
export { selectValues, type ValuesOptions, type ValuesResult } from "./run/select-values.js";
export { type SimulateOptions, type Simulation, simulate } from "./run/simulate.js";
export { type Theory, theoryOf } from "./simulate/theory.js";
