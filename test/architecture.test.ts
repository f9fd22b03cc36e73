import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as api from "../src/index.js";
import { filesIn } from "./support/files.js";

const LAYERS = [
  "index.ts",
  "cli",
  "run",
  "inputs",
  "nulls",
  "methods",
  "outputs",
  "simulate",
  "nifti",
  "grid",
  "numeric",
  "errors.js",
  "package.js",
];

test("imports point down the layers only", () => {
  const layerOf = (path) => LAYERS.indexOf(path.split(/[\\/]/)[0]);
  const upward = filesIn("src").flatMap((file) =>
    [...readFileSync(join("src", file), "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .filter(([, target]) => layerOf(join(dirname(file), target)) < layerOf(file))
      .map(([, target]) => `${file} imports ${target}`),
  );
  expect(upward).toEqual([]);
});

test("the public API is what has been promised", () => {
  const commands = ["calibrate", "cohort", "inspect", "select", "selectValues", "simulate"];
  const steps = [
    "betaValues",
    "boundsOf",
    "defaultConfidence",
    "deviationOf",
    "globalPValue",
    "qValues",
    "rank",
    "signalProportion",
    "theoryOf",
    "toZ",
  ];
  const methods = ["selectAfnc", "selectBh", "selectDcoe", "selectMdr"];
  const errors = ["DcoeError", "InputError", "OptionError", "OutputError"];
  expect(Object.keys(api).sort()).toEqual([...commands, ...steps, ...methods, ...errors, "version"].sort());
});
