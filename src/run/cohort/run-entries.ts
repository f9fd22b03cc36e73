import { stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { DcoeError, messageOf, type Warning } from "../../errors.js";
import type { Entry } from "../../inputs/cohort/discover.js";
import { openFile } from "../../nifti/open-file.js";
import { forEachLimited } from "../../nulls/pool.js";
import { removeAbandonedFiles, writeFiles } from "../../outputs/write-files.js";
import { dataSourceOf } from "../data-fit.js";
import { saveResult } from "../result.js";
import type { Runtime } from "../runtime.js";
import type { Settings } from "../settings.js";
import { prepareSubject } from "../subject.js";
import { finishedSummary, hashInput, inputsFingerprint, optionsFingerprint, readStatus, statusFile } from "./status.js";
import { isPerSubject, pathsIn, settingsFor } from "./subject-settings.js";

export interface Outcomes {
  /** Maps whose inputs and options were unchanged. */
  skipped: number;
  /** By map. A full disk may have kept these from their status files. */
  failures: Map<string, Warning>;
}

type MapSettings = Settings & { map: string };

/** A mistyped path that all subjects share is one fault in the command, not a failure of each. */
export async function hashSharedInputs(settings: Settings, signal?: AbortSignal): Promise<Map<string, string>> {
  const hashes = new Map<string, string>();
  for (const path of pathsIn(settings).filter((candidate) => !isPerSubject(candidate))) {
    if (!(await stat(path).catch(() => null))?.isDirectory()) await (await openFile(path)).handle.close();
    hashes.set(path, await hashInput(path, signal));
  }
  return hashes;
}

async function isUpToDate(
  { map, out, force }: MapSettings,
  wanted: { options: string; inputs: string },
): Promise<boolean> {
  const status = force ? null : await readStatus(out, map);
  if (status?.status !== "ok" || status.options !== wanted.options || status.inputs !== wanted.inputs) return false;
  return (await finishedSummary(out, map, status)) !== null;
}

async function runMap(
  entry: Entry,
  settings: MapSettings,
  identity: { options: string; inputs: string },
  runtime: Runtime,
): Promise<void> {
  const { pool, signal } = runtime;
  const subject = await prepareSubject(
    await pool.run("readMap", { path: settings.map, options: settings }),
    settings,
    runtime,
  );
  const result = await pool.run("mapResult", {
    subject,
    settings,
    cohort: { subject: entry.subject, root: posix.relative(entry.folder, ".") },
  });
  const bytes = Object.fromEntries([...result.files].map(([name, content]) => [name, Buffer.byteLength(content)]));
  // The folder is this map's own, so an earlier result there is an older one of it.
  await saveResult(
    result,
    { out: settings.out, force: true },
    signal,
    statusFile(entry.map, { status: "ok", error: null, ...identity, bytes }),
  );
}

/** Runs the maps that aren't up to date. One that fails is recorded, and the others go on. */
export async function runEntries(
  entries: Entry[],
  root: string,
  settings: Settings,
  shared: Map<string, string>,
  runtime: Runtime,
): Promise<Outcomes> {
  const outcomes: Outcomes = { skipped: 0, failures: new Map() };
  const options = optionsFingerprint(settings);
  const quietly = { ...runtime, report: (): void => {} };
  for (const folder of new Set(entries.map((entry) => entry.folder)))
    await removeAbandonedFiles(join(settings.out, folder), 0);
  let done = 0;
  runtime.report({ stage: "maps", done, total: entries.length });
  // A subject's data fill memory and its fit uses every thread, so those go one at a time.
  await forEachLimited(entries, dataSourceOf(settings) ? 1 : runtime.pool.threads + 2, async (entry) => {
    runtime.signal?.throwIfAborted();
    const own = settingsFor(entry, root, settings);
    const identity = { options, inputs: await inputsFingerprint(own, shared, runtime.signal) };
    try {
      if (await isUpToDate(own, identity)) outcomes.skipped++;
      else await runMap(entry, own, identity, quietly);
    } catch (cause) {
      runtime.signal?.throwIfAborted();
      const error = { code: cause instanceof DcoeError ? cause.code : "unexpected", message: messageOf(cause) };
      outcomes.failures.set(entry.map, error);
      await writeFiles(own.out, statusFile(entry.map, { status: "failed", error, ...identity, bytes: {} })).catch(
        () => {},
      );
    }
    runtime.report({ stage: "maps", done: ++done, total: entries.length });
  });
  return outcomes;
}
