import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

/** The path of a built file, the same whether this code runs from src/ or from dist/. */
export function builtFile(name: string): string {
  return load.resolve(`#dist/${name}`);
}

export const version: string = load("dcoe/package.json").version;
