import { lstatSync } from "node:fs";
import { basename } from "node:path";

const IMAGE_EXTENSION = /\.(nii|hdr|img)(\.gz)?$/i;

export function hasImageExtension(path: string): boolean {
  return IMAGE_EXTENSION.test(path);
}

/** A file's name without its folder or extension. */
export function bareName(path: string): string {
  return basename(path).replace(/\.(nii|hdr|img|tsv|csv|txt)(\.gz)?$/i, "");
}

export function isPairData(path: string): boolean {
  return /\.img(\.gz)?$/i.test(path);
}

export function isPairHeader(path: string): boolean {
  return /\.hdr(\.gz)?$/i.test(path);
}

/** The other file of a .hdr/.img pair, preferring one that is compressed as this one is; null if there is none. */
export function partnerOf(path: string, extension: "hdr" | "img"): string | null {
  const stem = path.replace(IMAGE_EXTENSION, "");
  const endings = /\.gz$/i.test(path) ? [".gz", ".GZ", ""] : ["", ".gz", ".GZ"];
  const candidates = endings.flatMap((ending) =>
    [extension, extension.toUpperCase()].map((name) => `${stem}.${name}${ending}`),
  );
  return candidates.find((candidate) => lstatSync(candidate, { throwIfNoEntry: false })) ?? null;
}
