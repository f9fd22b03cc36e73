import { createHash } from "node:crypto";
import { openFile } from "../nifti/open-file.js";

/** The SHA-256 of the files' bytes, one after another. */
export async function hashFiles(paths: string[], signal?: AbortSignal): Promise<string> {
  const hash = createHash("sha256");
  for (const path of paths) {
    const { handle, size } = await openFile(path);
    const buffer = Buffer.allocUnsafe(Math.min(size + 1, 1 << 22));
    try {
      for (let read = await handle.read(buffer); read.bytesRead > 0; read = await handle.read(buffer)) {
        signal?.throwIfAborted();
        hash.update(buffer.subarray(0, read.bytesRead));
      }
    } finally {
      await handle.close();
    }
  }
  return hash.digest("hex");
}
