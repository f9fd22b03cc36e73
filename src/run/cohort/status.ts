import { readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import type { Warning } from "../../errors.js";
import { contrastFileOf } from "../../inputs/design.js";
import { featSidecars } from "../../inputs/feat.js";
import { hashFiles } from "../../inputs/file-hash.js";
import { imagesAt } from "../../inputs/stack.js";
import { isPairData, isPairHeader, partnerOf } from "../../nifti/file-names.js";
import { fingerprint } from "../../nulls/cache.js";
import { stemOf, summaryName } from "../../outputs/names.js";
import { formatJson, type Summary } from "../../outputs/summary.js";
import type { Files } from "../../outputs/write-files.js";
import { version } from "../../package.js";
import { readSummary } from "../result.js";
import type { Settings } from "../settings.js";
import { PATH_OPTIONS, pathsIn } from "./subject-settings.js";

/** How one map's last run ended. It takes its name after all the map's other files, so it vouches for them. */
export interface Status {
  formatVersion: 1;
  status: "ok" | "failed";
  error: Warning | null;
  /** Fingerprints of the options that affect the result, and of the inputs' contents. */
  options: string;
  inputs: string;
  /** The size of each output but the summaries. */
  bytes: Record<string, number>;
}

function statusName(map: string): string {
  return `${stemOf(map)}_status.json`;
}

export function statusFile(map: string, status: Omit<Status, "formatVersion">): Files {
  return new Map([[statusName(map), formatJson({ formatVersion: 1, ...status })]]);
}

export async function readStatus(folder: string, map: string): Promise<Status | null> {
  try {
    const status: Status = JSON.parse(await readFile(join(folder, statusName(map)), "utf8"));
    return status.formatVersion === 1 && status.bytes ? status : null;
  } catch {
    return null;
  }
}

async function outputsAreWhole(folder: string, { bytes }: Status): Promise<boolean> {
  const sizes = await Promise.all(
    Object.keys(bytes).map(async (name) => (await stat(join(folder, name)).catch(() => null))?.size),
  );
  return Object.values(bytes).every((size, index) => sizes[index] === size);
}

/** A map's summary, if it and all the files that its status lists are whole. */
export async function finishedSummary(folder: string, map: string, status: Status): Promise<Summary | null> {
  return (await outputsAreWhole(folder, status)) ? readSummary(join(folder, summaryName(stemOf(map)))) : null;
}

/** Files count by their contents, not here by their paths, so a cohort can be moved or run from elsewhere. */
export function optionsFingerprint(settings: Settings): string {
  const { map: _map, out: _out, threads: _threads, cache: _cache, force: _force, ...rest } = settings;
  return fingerprint([
    version,
    { ...rest, ...Object.fromEntries(PATH_OPTIONS.map((name) => [name, settings[name] !== null])) },
  ]);
}

/** The hash of a file with its partner, or of a folder's images. What can't be read is left for the run to report. */
export async function hashInput(path: string, signal?: AbortSignal): Promise<string> {
  try {
    const files = (await imagesAt(path)).flatMap((file) =>
      isPairHeader(file) || isPairData(file)
        ? [partnerOf(file, "hdr") ?? file, partnerOf(file, "img") ?? file]
        : [file],
    );
    return await hashFiles([...new Set(files)], signal);
  } catch {
    return "unreadable";
  }
}

/** `known` has the hashes of the files that all subjects share. */
export async function inputsFingerprint(
  settings: Settings & { map: string },
  known: Map<string, string>,
  signal?: AbortSignal,
): Promise<string> {
  const { map, design, contrast } = settings;
  const contrastFile = design && contrast && contrastFileOf(design, contrast);
  const paths = [map, ...featSidecars(map), ...pathsIn(settings), ...(contrastFile ? [contrastFile] : [])];
  return fingerprint(await Promise.all(paths.map((path) => known.get(path) ?? hashInput(path, signal))));
}
