/** Two single-precision steps at 1. */
const CLEARANCE = 1.2e-7;

/**
 * Rounds values to single precision without carrying any across a threshold that someone may type: a multiple
 * of 0.001, or the run's own. A value that reaches a threshold ends up strictly above it, so that a viewer's
 * > and ≥ agree.
 */
export function thresholdSafe(values: Float64Array, ownThreshold: number): Float32Array {
  const safe = new Float32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    const threshold = Math.abs(value - ownThreshold) < CLEARANCE ? ownThreshold : Math.round(value * 1000) / 1000;
    const isClose = Math.abs(value - threshold) < CLEARANCE && threshold > CLEARANCE && threshold < 1 - CLEARANCE;
    safe[i] = isClose ? threshold + (value >= threshold ? CLEARANCE : -CLEARANCE) : value;
  }
  return safe;
}
