import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import type { Deviation } from "../methods/bounds.js";
import { writeFiles } from "../outputs/write-files.js";
import { version } from "../package.js";

/** Raise this whenever the same inputs would give other null maps. */
const DRAWING_REVISION = 1;

/** A SHA-256 of plain data, in which typed arrays count by their bytes. */
export function fingerprint(data: unknown): string {
  const hash = createHash("sha256");
  const outline = JSON.stringify(data, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    for (let done = 0; done < value.byteLength; done += 1 << 30) {
      hash.update(new Uint8Array(value.buffer, value.byteOffset + done, Math.min(1 << 30, value.byteLength - done)));
    }
    return value.byteLength;
  });
  return hash.update(outline).digest("hex");
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "dcoe");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "dcoe", "Cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "dcoe");
}

async function readEntry(key: string): Promise<Deviation[] | null> {
  const { checksum, deviations } = JSON.parse(await readFile(join(cacheFolder(), `${key}.json`), "utf8"));
  return checksum === fingerprint([key, deviations]) ? deviations : null;
}

async function writeEntry(key: string, deviations: Deviation[]): Promise<void> {
  const entry = JSON.stringify({ checksum: fingerprint([key, deviations]), deviations });
  await writeFiles(cacheFolder(), new Map([[`${key}.json`, entry]]));
}

/** The deviations kept under this fingerprint, or else those of `compute`. A faulty cache is only a slow one. */
export async function cached(identity: string, compute: () => Promise<Deviation[]>): Promise<Deviation[]> {
  const key = fingerprint([version, DRAWING_REVISION, identity]);
  const kept = await readEntry(key).catch(() => null);
  if (kept) return kept;
  const deviations = await compute();
  await writeEntry(key, deviations).catch(() => {});
  return deviations;
}
