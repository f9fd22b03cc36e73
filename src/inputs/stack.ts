import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { InputError, type Warning } from "../errors.js";
import type { VoxelArray } from "../nifti/datatypes.js";
import { bareName, hasImageExtension, isPairData } from "../nifti/file-names.js";
import { type Image, openImage, streamVolumes } from "../nifti/read.js";
import { isOurOutput } from "../outputs/names.js";
import { type Placed, requireSameGrid, restoreZeros } from "./on-grid.js";

/** The volumes of a 4-D file, of several files, or of a folder, all on one grid. */
export interface Stack {
  /** What to call it in messages. */
  path: string;
  images: Image[];
  volumes: number;
}

export const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/** The images in a folder, but for masks and our own outputs; or else the path itself. */
export async function imagesAt(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => null))?.isDirectory()) return [path];
  const all = new Set(await readdir(path));
  const isData = (name: string): boolean =>
    !name.startsWith(".") && !/(^|_)mask$/i.test(bareName(name)) && !isOurOutput(name, all);
  const names = [...all].filter((name) => hasImageExtension(name) && isData(name));
  if (names.length === 0) throw new InputError("not-found", path, "holds no NIfTI or Analyze image. Check the folder.");
  return names.sort(naturalOrder).map((name) => join(path, name));
}

export async function openStack(paths: string[], target?: Placed): Promise<Stack> {
  const images: Image[] = [];
  const pairs = new Set<string>();
  for (const path of (await Promise.all(paths.map(imagesAt))).flat()) {
    const image = await openImage(path);
    // A folder or a shell pattern names both halves of a pair.
    if (isPairData(image.dataPath) && pairs.has(image.dataPath)) continue;
    pairs.add(image.dataPath);
    requireSameGrid(image, target ?? images[0] ?? image);
    images.push(image);
  }
  const path = paths.length === 1 ? paths[0] : `${paths[0]} and the ${paths.length - 1} after it`;
  return { path, images, volumes: images.reduce((total, image) => total + image.volumes, 0) };
}

export function filesOf({ images }: Stack): string[] {
  return images.flatMap((image) => image.files);
}

/** Streams every volume. Each may overwrite the last. */
export async function* volumesOf(
  { images }: Stack,
  warnings: Warning[],
  signal?: AbortSignal,
): AsyncGenerator<{ image: Image; values: VoxelArray }> {
  for (const image of images) {
    for await (const values of streamVolumes(image, warnings)) {
      signal?.throwIfAborted();
      yield { image, values: restoreZeros(values, image) };
    }
  }
}
