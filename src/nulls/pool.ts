import type { Piscina } from "piscina";
import { DcoeError, FileError, InputError } from "../errors.js";
import { builtFile } from "../package.js";

// biome-ignore lint/suspicious/noExplicitAny: each task has its own input, which `run` recovers by name
export type TaskTable = Record<string, (input: any) => unknown>;

/** A thrown error loses its class on the way from a worker, so faults in the input travel as data. */
export type Outcome = { value: unknown } | { code: string; path: string | null; message: string };

export async function outcomeOf(task: () => unknown): Promise<Outcome> {
  try {
    return { value: await task() };
  } catch (error) {
    if (!(error instanceof DcoeError)) throw error;
    return { code: error.code, path: error instanceof FileError ? error.path : null, message: error.message };
  }
}

/** Worker threads that start at the first task and stop on `close` or when the signal aborts. */
export class Pool<Tasks extends TaskTable> {
  private workers: Promise<Piscina> | undefined;
  private closed = false;
  private readonly stop = (): void => void this.close();

  constructor(
    readonly threads: number,
    readonly signal?: AbortSignal,
  ) {
    signal?.addEventListener("abort", this.stop);
  }

  async run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const workers = await this.started();
    this.signal?.throwIfAborted();
    const outcome: Outcome = await workers.run({ name, input }).catch((error: unknown) => {
      this.signal?.throwIfAborted();
      throw error;
    });
    if ("value" in outcome) return outcome.value as Awaited<ReturnType<Tasks[Name]>>;
    const { code, path, message } = outcome;
    throw path === null ? new DcoeError(code, message) : new InputError(code, path, message.slice(path.length + 2));
  }

  /** Starts the workers, so that they can load while the caller reads its input. */
  async start(): Promise<void> {
    await this.started();
  }

  private async started(): Promise<Piscina> {
    this.signal?.throwIfAborted();
    if (this.closed) throw new Error("The worker pool is closed.");
    // With fewer than the maximum always alive, a worker that fails to load would hang its task.
    const size = { minThreads: this.threads, maxThreads: this.threads };
    this.workers ??= import("piscina").then(({ Piscina }) =>
      new Piscina({ filename: builtFile("worker.cjs"), ...size, recordTiming: false }).on("error", () => {}),
    );
    return this.workers;
  }

  async close(): Promise<void> {
    this.signal?.removeEventListener("abort", this.stop);
    this.closed = true;
    await (await this.workers)?.destroy();
  }
}

/** Calls `work` on every item, with at most `limit` calls under way. After a failure it starts no more. */
export async function forEachLimited<T>(
  items: Iterable<T> | AsyncIterable<T>,
  limit: number,
  work: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const running = new Set<Promise<void>>();
  const failures: unknown[] = [];
  let index = 0;
  try {
    for await (const item of items) {
      const task: Promise<void> = work(item, index++)
        .catch((error: unknown) => void failures.push(error))
        .finally(() => running.delete(task));
      running.add(task);
      if (running.size >= limit) await Promise.race(running);
      if (failures.length > 0) break;
    }
  } finally {
    await Promise.all(running);
  }
  if (failures.length > 0) throw failures[0];
}

/** Splits 0 to `total` − 1 into consecutive batches. */
export function* batchesOf(total: number, size: number): Generator<{ first: number; count: number }> {
  for (let first = 0; first < total; first += size) yield { first, count: Math.min(size, total - first) };
}
