// AssemblyScript, compiled to WebAssembly by the build. Every pointer is a byte offset into the caller's memory.
// A "run" is two i32: the index of its first cell, and its length. Kernels work in whole vectors, so they may
// touch up to 15 cells past the end of a run.

/** Fills runs with entries of a 65,536-entry table, four from each step of SplitMix64. Returns the new state. */
export function fillFromTable(out: usize, runs: usize, runCount: i32, table: usize, seed: u64): u64 {
  let state = seed;
  for (let run = 0; run < runCount; run++) {
    let cell = out + (load<usize>(runs + (run << 3)) << 2);
    const end = cell + (load<usize>(runs + (run << 3), 4) << 2);
    for (; cell < end; cell += 16) {
      state += ((0x9e3779b9 as u64) << 32) | 0x7f4a7c15;
      let bits = (state ^ (state >>> 30)) * (((0xbf58476d as u64) << 32) | 0x1ce4e5b9);
      bits = (bits ^ (bits >>> 27)) * (((0x94d049bb as u64) << 32) | 0x133111eb);
      bits ^= bits >>> 31;
      const low = bits as u32;
      const high = (bits >>> 32) as u32;
      let entries = v128.load32_zero(table + ((low & 0xffff) << 2));
      entries = v128.load32_lane(table + ((low >>> 16) << 2), entries, 1);
      entries = v128.load32_lane(table + ((high & 0xffff) << 2), entries, 2);
      entries = v128.load32_lane(table + ((high >>> 16) << 2), entries, 3);
      v128.store(cell, entries);
    }
  }
  return state;
}

/** Convolves runs with a symmetric filter whose taps lie `stride` cells apart. `taps` starts at the centre. */
export function convolve(
  out: usize,
  source: usize,
  runs: usize,
  runCount: i32,
  stride: i32,
  taps: usize,
  radius: i32,
): void {
  const step = (stride as usize) << 2;
  const lastTap = taps + ((radius as usize) << 2);
  const centre = v128.load32_splat(taps);
  for (let run = 0; run < runCount; run++) {
    let offset = load<usize>(runs + (run << 3)) << 2;
    const end = offset + (load<usize>(runs + (run << 3), 4) << 2);
    for (; offset < end; offset += 64) {
      let before = source + offset;
      let after = before;
      let a = f32x4.mul(centre, v128.load(before));
      let b = f32x4.mul(centre, v128.load(before, 16));
      let c = f32x4.mul(centre, v128.load(before, 32));
      let d = f32x4.mul(centre, v128.load(before, 48));
      for (let tap = taps; tap < lastTap; tap += 4) {
        before -= step;
        after += step;
        const weight = v128.load32_splat(tap, 4);
        a = f32x4.add(a, f32x4.mul(weight, f32x4.add(v128.load(before), v128.load(after))));
        b = f32x4.add(b, f32x4.mul(weight, f32x4.add(v128.load(before, 16), v128.load(after, 16))));
        c = f32x4.add(c, f32x4.mul(weight, f32x4.add(v128.load(before, 32), v128.load(after, 32))));
        d = f32x4.add(d, f32x4.mul(weight, f32x4.add(v128.load(before, 48), v128.load(after, 48))));
      }
      v128.store(out + offset, a);
      v128.store(out + offset, b, 16);
      v128.store(out + offset, c, 32);
      v128.store(out + offset, d, 48);
    }
  }
}

/** Copies the cells of runs to consecutive places. */
export function gatherRuns(out: usize, source: usize, runs: usize, runCount: i32): void {
  let next = out;
  for (let run = 0; run < runCount; run++) {
    const first = source + (load<usize>(runs + (run << 3)) << 2);
    const bytes = load<usize>(runs + (run << 3), 4) << 2;
    for (let done: usize = 0; done < bytes; done += 64) {
      v128.store(next + done, v128.load(first + done));
      v128.store(next + done, v128.load(first + done, 16), 16);
      v128.store(next + done, v128.load(first + done, 32), 32);
      v128.store(next + done, v128.load(first + done, 48), 48);
    }
    next += bytes;
  }
}

/**
 * Multiplies voxel series by regressors. `panels` is [panel][time][16 voxels], `regressors` is
 * [group][time][4 regressors], and `out` has a row of `rowLength` voxels for each regressor.
 */
export function multiplyPanels(
  out: usize,
  rowLength: i32,
  panels: usize,
  panelCount: i32,
  regressors: usize,
  groupCount: i32,
  times: i32,
): void {
  const row = (rowLength as usize) << 2;
  for (let half = 0; half < panelCount << 1; half++) {
    const first = panels + (((half >> 1) * times) << 6) + ((half & 1) << 5);
    const end = first + (times << 6);
    let weights = regressors;
    for (let group = 0; group < groupCount; group++) {
      let a0 = f32x4.splat(0);
      let a1 = a0;
      let b0 = a0;
      let b1 = a0;
      let c0 = a0;
      let c1 = a0;
      let d0 = a0;
      let d1 = a0;
      for (let series = first; series < end; series += 64) {
        const left = v128.load(series);
        const right = v128.load(series, 16);
        let weight = v128.load32_splat(weights);
        a0 = f32x4.add(a0, f32x4.mul(left, weight));
        a1 = f32x4.add(a1, f32x4.mul(right, weight));
        weight = v128.load32_splat(weights, 4);
        b0 = f32x4.add(b0, f32x4.mul(left, weight));
        b1 = f32x4.add(b1, f32x4.mul(right, weight));
        weight = v128.load32_splat(weights, 8);
        c0 = f32x4.add(c0, f32x4.mul(left, weight));
        c1 = f32x4.add(c1, f32x4.mul(right, weight));
        weight = v128.load32_splat(weights, 12);
        d0 = f32x4.add(d0, f32x4.mul(left, weight));
        d1 = f32x4.add(d1, f32x4.mul(right, weight));
        weights += 16;
      }
      const target = out + (group << 2) * row + (half << 5);
      v128.store(target, a0);
      v128.store(target, a1, 16);
      v128.store(target + row, b0);
      v128.store(target + row, b1, 16);
      v128.store(target + 2 * row, c0);
      v128.store(target + 2 * row, c1, 16);
      v128.store(target + 3 * row, d0);
      v128.store(target + 3 * row, d1, 16);
    }
  }
}
