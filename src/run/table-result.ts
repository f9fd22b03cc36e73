import { resolve } from "node:path";
import { OptionError } from "../errors.js";
import { hashFiles } from "../inputs/file-hash.js";
import { readNullTable, readStatisticTable, type StatisticTable } from "../inputs/statistic-table.js";
import type { Table } from "../inputs/table.js";
import { isMissing, parseNumber } from "../inputs/table-numbers.js";
import { qValues } from "../methods/bh.js";
import { betaValues } from "../methods/dcoe.js";
import { stemOf, tableOutputNames } from "../outputs/names.js";
import { TIERS } from "../outputs/tiers.js";
import { type Cell, formatRows } from "../outputs/tsv.js";
import { type Analysis, analyse } from "./analysis.js";
import { type Result, summaryOf } from "./result.js";
import type { Runtime } from "./runtime.js";
import { calibrateValues } from "./select-values.js";
import type { Settings } from "./settings.js";

/** The user's cells, with decimal commas turned to points so that the table is in one style throughout. */
function cellsOf({ rows, decimalMark }: Table): Cell[][] {
  const plain = (cell: string): Cell => {
    if (cell === "" || /^(n\/a|#n\/a)$/i.test(cell)) return null;
    const isNumber = decimalMark === "," && !isMissing(cell) && parseNumber(cell, decimalMark) !== null;
    return isNumber && cell.includes(",") ? cell.replaceAll(".", "").replace(",", ".") : cell;
  };
  return rows.map(({ cells }) => cells.map(plain));
}

function groupsTable(
  { table, rows, column: analysed, values }: StatisticTable,
  { ranking, selections, labels, findings }: Analysis,
): string {
  const [q, beta] = [qValues(ranking), betaValues(ranking, findings.signals.count)];
  const header =
    table.header?.map((name, column) => name || `column_${column + 1}`) ??
    table.rows[0].cells.map((_, column) => `column_${column + 1}`);
  for (let name of ["group", ...selections.keys(), "bh_q", "dcoe_beta"]) {
    while (header.includes(name)) name = `dcoe_${name}`;
    header.push(name);
  }
  const cells = cellsOf(table);
  for (const [test, row] of rows.entries()) {
    if (Number.isFinite(values[test])) cells[row][analysed] = String(values[test]);
    cells[row].push(
      TIERS[labels[test] - 1]?.name ?? "rest",
      ...[...selections.values()].map(({ mask }) => mask[test]),
      q[test],
      beta[test],
    );
  }
  return formatRows(
    header,
    cells.map((row) => header.map((_, column) => row[column] ?? null)),
  );
}

/** Selects among the rows of a table. */
export async function tableResult(path: string, settings: Settings, runtime: Runtime): Promise<Result> {
  if (settings.null === "field")
    throw new OptionError(
      "The field null needs an image. For a table, use --null independent, --bounds or --null-maps.",
    );
  const input = await readStatisticTable(path, settings);
  const { table, statistic, z, values } = input;
  const nullPaths = settings.nullMaps ?? [];
  const draws = settings.nullMaps && (await Promise.all(nullPaths.map((nulls) => readNullTable(nulls, input)))).flat();
  const calibration = await calibrateValues(
    z.length,
    draws && { draws, statistic, origin: nullPaths.join(", ") },
    settings,
    runtime,
  );
  const analysis = analyse(z, values, calibration, settings);

  const outputs = tableOutputNames(stemOf(path));
  const { kind, dof, evidence } = statistic;
  const column = table.header?.[input.column] ?? String(input.column + 1);
  const record = {
    path,
    absolutePath: resolve(path),
    sha256: await hashFiles([path]),
    statistic: kind,
    dof,
    tail: settings.tail,
    evidence,
    volume: null,
    column,
    mask: null,
  };
  const warnings = [...table.warnings, ...statistic.warnings, ...analysis.findings.warnings];
  const leftOut = { zero: 0, nan: table.rows.length - z.length };
  const summary = summaryOf(
    { input: record, leftOut, ...analysis.findings, warnings, clusters: null, outputs },
    settings,
  );
  return { summary, files: new Map([[outputs.table, groupsTable(input, analysis)]]), inputs: [path, ...nullPaths] };
}
