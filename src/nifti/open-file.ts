import { type FileHandle, lstat, open, readFile, stat } from "node:fs/promises";
import { InputError, messageOf, systemCode } from "../errors.js";

async function whyUnreadable(path: string, cause: unknown): Promise<InputError> {
  if (systemCode(cause) !== "ENOENT" && systemCode(cause) !== "ENOTDIR") {
    return new InputError(
      "unreadable",
      path,
      `can't be read (${systemCode(cause) ?? messageOf(cause)}). Check the path and its permissions.`,
      { cause },
    );
  }
  if (await lstat(path).catch(() => null)) {
    return new InputError(
      "not-fetched",
      path,
      "is a broken link. If it is in a DataLad or git-annex dataset, fetch the data first (datalad get).",
    );
  }
  return new InputError("not-found", path, "no such file. Check the path.", { cause });
}

/** Opens a regular file for reading, or says why it can't be. */
export async function openFile(path: string): Promise<{ handle: FileHandle; size: number }> {
  try {
    const info = await stat(path);
    if (info.isFile()) return { handle: await open(path, "r"), size: info.size };
  } catch (cause) {
    throw await whyUnreadable(path, cause);
  }
  throw new InputError("not-a-file", path, "is a folder or a device, not a file. Name the file itself.");
}

const MAX_WHOLE_FILE_BYTES = 500e6;

/** Reads a table or another text file whole. */
export async function readWholeFile(path: string): Promise<Buffer> {
  const { handle, size } = await openFile(path);
  try {
    if (size > MAX_WHOLE_FILE_BYTES)
      throw new InputError(
        "too-large",
        path,
        "is over the 500 MB limit for a text file. Check that it is the right file.",
      );
    return await readFile(handle);
  } finally {
    await handle.close();
  }
}
