import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";

export const COMMAND = resolve("dist/dcoe.js");

/** Starts a program; `ended` gives its exit status and what it printed. */
export function start(program, args, options = {}) {
  const child = spawn(program, args.map(String), options);
  const printed = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (printed[name] += chunk));
  return { child, ended: once(child, "close").then(([status]) => ({ status, ...printed })) };
}

export const startDcoe = (...args) => start(process.execPath, [COMMAND, ...args]);
export const dcoe = (...args) => startDcoe(...args).ended;

/** Runs Python with Debian's SciPy and nibabel. The script reads `given`, and its last line is its answer. */
export function python(script, given = null) {
  const lines = script.trim().split("\n");
  const prelude = "import json, sys, numpy as np, nibabel as nb\ngiven = json.load(sys.stdin)";
  const program = [
    prelude,
    ...lines.slice(0, -1),
    `print(json.dumps(${lines.at(-1)}, default=lambda value: value.tolist()))`,
  ].join("\n");
  return JSON.parse(
    execFileSync(process.env.PYTHON ?? "/usr/bin/python3", ["-B", "-c", program], {
      input: JSON.stringify(given),
      maxBuffer: 1 << 28,
    }).toString(),
  );
}

export async function until(isSo) {
  while (!(await isSo())) await new Promise((wake) => setTimeout(wake, 10));
}
