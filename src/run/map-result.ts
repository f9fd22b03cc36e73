import { dirname, resolve } from "node:path";
import { countIsolated } from "../grid/clusters.js";
import { neighbourhoodOf } from "../grid/neighbours.js";
import { readAtlas } from "../inputs/atlas.js";
import { qValues } from "../methods/bh.js";
import { betaValues } from "../methods/dcoe.js";
import type { Ranking, Selection } from "../methods/ranking.js";
import { INTENT } from "../nifti/write.js";
import { clusterTable, describeClusters } from "../outputs/cluster-table.js";
import { bidsLabelTable, fsleyesLut, mangoLut } from "../outputs/colour-tables.js";
import { type Canvas, imageOf } from "../outputs/images.js";
import { thresholdSafe } from "../outputs/level-maps.js";
import { type MapOutputNames, mapOutputNames, stemOf } from "../outputs/names.js";
import type { InputRecord } from "../outputs/summary.js";
import { TIERS } from "../outputs/tiers.js";
import type { Files } from "../outputs/write-files.js";
import { type Analysis, analyse } from "./analysis.js";
import { type Result, summaryOf } from "./result.js";
import type { Settings } from "./settings.js";
import type { Subject } from "./subject.js";

/** The file or folder that a result is named after. Several maps to sign-flip go by their folder. */
function namesake({ map, bold, signFlip }: Settings): string {
  if (map !== null || !signFlip) return (map ?? bold) as string;
  return signFlip.length > 1 ? dirname(signFlip[0]) : signFlip[0];
}

function inputRecord({ map, sha256 }: Subject, settings: Settings): InputRecord {
  const { kind, dof, evidence } = map.statistic;
  const path = namesake(settings);
  const mask = map.mask && { path: map.mask.path, sha256: map.mask.sha256, rule: map.mask.rule };
  return {
    path,
    absolutePath: resolve(path),
    sha256,
    statistic: kind,
    dof,
    tail: settings.tail,
    evidence,
    volume: map.volume,
    column: null,
    mask,
  };
}

/** The sign of each selected voxel's effect, and 0 elsewhere. */
function sidesOf({ mask }: Selection, { z, tail }: Ranking): Int8Array {
  const side = new Int8Array(mask);
  if (tail === "both") for (let i = 0; i < side.length; i++) if (z[i] < 0) side[i] = -side[i];
  return side;
}

function imageFiles(
  canvas: Canvas,
  { ranking, selections, labels, findings }: Analysis,
  names: MapOutputNames,
  { alpha, beta }: Settings,
): Files {
  const nullName = `null: ${findings.null.source ?? "none"}`;
  const unitImage = (values: Uint8Array | Float32Array, what: string): Uint8Array =>
    imageOf(canvas, values, { description: `dcoe: ${what}; ${nullName}`, displayRange: [0, 1] });
  const oneMinusQ = qValues(ranking);
  for (let i = 0; i < oneMinusQ.length; i++) oneMinusQ[i] = 1 - oneMinusQ[i];
  const files: Files = new Map<string, Uint8Array | string>([
    [
      names.labels,
      imageOf(canvas, labels, {
        description: `dcoe: 1 confirmed, 2 retained, 3 and 4 if negative; ${nullName}`,
        displayRange: [0, TIERS.length],
        intent: INTENT.label,
      }),
    ],
    [names.labelTable, bidsLabelTable()],
    [names.fsleyesLut, fsleyesLut()],
    [names.mangoLut, mangoLut()],
    [names.oneMinusQ, unitImage(thresholdSafe(oneMinusQ, 1 - alpha), "1 - BH's adjusted p")],
    [
      names.beta,
      unitImage(thresholdSafe(betaValues(ranking, findings.signals.count), beta), "largest beta at which DCOE selects"),
    ],
  ]);
  for (const [method, { mask }] of selections)
    files.set(names.masks[method], unitImage(mask, `${method} at ${findings.methods[method].level}`));
  if (names.map)
    files.set(
      names.map,
      imageOf(canvas, Float32Array.from(ranking.z), { description: "z_score computed by dcoe", intent: INTENT.z }),
    );
  return files;
}

/** Selects a subject's voxels and encodes every output. It writes nothing, so a worker can be stopped inside it. */
export async function mapResult({ subject, settings }: { subject: Subject; settings: Settings }): Promise<Result> {
  const { map, calibration } = subject;
  const { image, region, z } = map;
  const atlas = settings.atlas === null ? null : await readAtlas(settings.atlas, settings.atlasLabels, map);
  const analysis = analyse(z, map.values, calibration, settings);
  const { findings, labels } = analysis;

  const neighbourhood = neighbourhoodOf(region, settings.connectivity);
  for (const [method, selection] of analysis.selections)
    findings.methods[method].isolated = countIsolated(neighbourhood, sidesOf(selection, analysis.ranking));
  const clusters = describeClusters({ region, neighbourhood, z, labels, regionAt: atlas?.regionAt ?? null });

  const outputs = mapOutputNames(stemOf(resolve(namesake(settings))), settings.methods, {
    report: false,
    map: settings.map === null,
  });
  const files = imageFiles({ ...image, region }, analysis, outputs, settings).set(
    outputs.clusters,
    clusterTable(clusters, atlas !== null),
  );
  const warnings = [...map.warnings, ...(atlas?.warnings ?? []), ...findings.warnings];
  const summary = summaryOf(
    {
      input: inputRecord(subject, settings),
      leftOut: map.leftOut,
      ...findings,
      warnings,
      clusters: clusters.length,
      outputs,
    },
    settings,
  );
  return { summary, files, inputs: [image.files, map.mask?.files ?? [], calibration.files, atlas?.files ?? []].flat() };
}
