import { readdir, readFile, realpath, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { InputError, systemCode } from "../../errors.js";
import { hasImageExtension } from "../../nifti/file-names.js";
import { isOurOutput } from "../../outputs/names.js";
import { naturalOrder } from "../stack.js";

export const DATASET_DESCRIPTION = "dataset_description.json";

/** Whether a folder's dataset description says that dcoe made it. */
export async function isOurDataset(folder: string): Promise<boolean> {
  try {
    return JSON.parse(await readFile(join(folder, DATASET_DESCRIPTION), "utf8")).GeneratedBy[0].Name === "dcoe";
  } catch {
    return false;
  }
}

/** Every image under a folder, relative to it. Broken links are listed, so that unfetched data show as failures. */
export async function listImages(root: string): Promise<string[]> {
  const images: string[] = [];
  const visit = async (folder: string, ancestors: string[]): Promise<void> => {
    const path = join(root, folder);
    const [entries, real] = await Promise.all([readdir(path, { withFileTypes: true }), realpath(path)]).catch(
      (cause: unknown) => {
        throw new InputError(
          "not-found",
          path,
          `is not a folder that can be read (${systemCode(cause)}). Check the path and its permissions.`,
          { cause },
        );
      },
    );
    const names = new Set(entries.map(({ name }) => name));
    if (ancestors.includes(real) || (folder !== "" && names.has(DATASET_DESCRIPTION) && (await isOurDataset(path))))
      return;
    for (const entry of entries.filter(({ name }) => !name.startsWith("."))) {
      const relative = posix.join(folder, entry.name);
      const isFolder = entry.isSymbolicLink()
        ? (await stat(join(root, relative)).catch(() => null))?.isDirectory()
        : entry.isDirectory();
      if (isFolder) await visit(relative, [...ancestors, real]);
      else if (hasImageExtension(entry.name) && !isOurOutput(entry.name, names)) images.push(relative);
    }
  };
  await visit("", []);
  return images.sort((a, b) => naturalOrder(a, b) || (a < b ? -1 : 1));
}
