import { randomUUID } from "node:crypto";
import type { Deviation } from "../methods/bounds.js";
import { batchesOf, forEachLimited, Pool } from "../nulls/pool.js";
import type { Progress, RunControl } from "./options.js";
import type { Tasks } from "./worker.js";

/** What the steps of one run share. */
export interface Runtime {
  pool: Pool<Tasks>;
  signal: AbortSignal | undefined;
  report(progress: Progress): void;
  /** Recent calibrations by fingerprint, so that subjects share them even with the cache off. */
  calibrations: Map<string, Promise<Deviation[]>>;
  /** Runs work after the work queued before it. Each calibration uses the whole pool, so they take turns. */
  inTurn<T>(work: () => Promise<T>): Promise<T>;
}

export async function withRuntime<T>(
  threads: number,
  { signal, onProgress }: RunControl,
  work: (runtime: Runtime) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const pool = new Pool<Tasks>(threads, signal);
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <R>(queued: () => Promise<R>): Promise<R> => {
    const result = queue.then(queued);
    queue = result.catch(() => {});
    return result;
  };
  try {
    return await work({ pool, signal, report: (progress) => onProgress?.(progress), calibrations: new Map(), inTurn });
  } finally {
    await pool.close();
  }
}

/** Runs a job's batches side by side, with progress, and returns their results in order. */
export async function inBatches<T>(
  { stage, total, size }: { stage: string; total: number; size: number },
  runtime: Runtime,
  run: (batch: { job: string; first: number; count: number }) => Promise<T[]>,
): Promise<T[]> {
  const job = randomUUID();
  const results: T[][] = [];
  let done = 0;
  runtime.report({ stage, done, total });
  await forEachLimited(batchesOf(total, size), 2 * runtime.pool.threads, async (batch, index) => {
    results[index] = await run({ job, ...batch });
    done += batch.count;
    runtime.report({ stage, done, total });
  });
  return results.flat();
}
