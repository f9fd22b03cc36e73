import { dirname, resolve } from "node:path";
import type { Grid } from "../grid/affine.js";
import { countIsolated } from "../grid/clusters.js";
import { neighbourhoodOf } from "../grid/neighbours.js";
import { readAtlas } from "../inputs/atlas.js";
import type { StatMap } from "../inputs/map.js";
import { readCompanion, requireAlignable, sharesGrid } from "../inputs/on-grid.js";
import { qValues } from "../methods/bh.js";
import { betaValues } from "../methods/dcoe.js";
import { estimatedRates } from "../methods/error-rates.js";
import type { Ranking, Selection } from "../methods/ranking.js";
import { Surroundings } from "../methods/spatial/surroundings.js";
import type { VoxelArray } from "../nifti/datatypes.js";
import { type ImageDetails, INTENT } from "../nifti/write.js";
import { clusterTable, describeClusters } from "../outputs/cluster-table.js";
import { bidsLabelTable, fsleyesLut, mangoLut } from "../outputs/colour-tables.js";
import { type Canvas, imageOf } from "../outputs/images.js";
import { thresholdSafe } from "../outputs/level-maps.js";
import { type MapOutputNames, mapOutputNames, stemOf } from "../outputs/names.js";
import type { SubjectView } from "../outputs/report/subject-view.js";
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
  analysis: Analysis,
  betas: Float32Array,
  names: MapOutputNames,
  alpha: number,
): Files {
  const { ranking, selections, labels, spatial, findings } = analysis;
  const details = (what: string, top = 1): ImageDetails => ({
    description: `dcoe: ${what}; null: ${findings.null.source ?? "none"}`,
    displayRange: [0, top],
  });
  const oneMinusQ = qValues(ranking);
  for (let i = 0; i < oneMinusQ.length; i++) oneMinusQ[i] = 1 - oneMinusQ[i];
  const files: Files = new Map();
  const add = (name: string, values: Uint8Array | Float32Array, imageDetails: ImageDetails): void => {
    files.set(name, imageOf(canvas, values, imageDetails));
  };
  add(names.labels, labels, {
    ...details("1 confirmed, 2 retained, 3 and 4 if negative", TIERS.length),
    intent: INTENT.label,
  });
  add(names.oneMinusQ, thresholdSafe(oneMinusQ, 1 - alpha), details("1 - BH's adjusted p"));
  add(names.beta, betas, details("largest beta at which DCOE selects"));
  if (names.posterior)
    add(names.posterior, spatial?.posterior ?? new Float32Array(labels.length), details("probability of being active"));
  if (names.map)
    add(names.map, new Float32Array(ranking.z), { description: "z_score computed by dcoe", intent: INTENT.z });
  for (const [method, { mask }] of selections)
    add(names.masks[method], mask, details(`${method} at ${findings.methods[method].level}`));
  return files
    .set(names.labelTable, bidsLabelTable())
    .set(names.fsleyesLut, fsleyesLut())
    .set(names.mangoLut, mangoLut());
}

async function readBackground(
  path: string,
  { image: map }: StatMap,
): Promise<{ files: string[]; grid: Grid; values: VoxelArray }> {
  const { image, values } = await readCompanion(path, "background", []);
  const sharesMapGrid = sharesGrid(image.grid, map.grid);
  if (!sharesMapGrid) requireAlignable(image, map);
  return { files: image.files, grid: sharesMapGrid ? map.grid : image.grid, values };
}

export interface MapTask {
  subject: Subject;
  settings: Settings;
  /** In a cohort: the subject's name, and the way from its folder to the cohort's. */
  cohort?: { subject: string; root: string };
}

/** Selects a subject's voxels and encodes every output. It writes nothing, so a worker can be stopped inside it. */
export async function mapResult({ subject, settings, cohort }: MapTask): Promise<Result> {
  const { map, calibration } = subject;
  const { image, region, z } = map;
  const { report } = settings;
  const atlas = settings.atlas === null ? null : await readAtlas(settings.atlas, settings.atlasLabels, map);
  const background = settings.background === null ? null : await readBackground(settings.background, map);
  const analysis = analyse(z, map.values, calibration, settings, () => new Surroundings(region, map.smoothness.fwhm));
  const { findings, labels, ranking, selections } = analysis;

  const neighbourhood = neighbourhoodOf(region, settings.connectivity);
  for (const [method, selection] of selections)
    findings.methods[method].isolated = countIsolated(neighbourhood, sidesOf(selection, ranking));
  const clusters = describeClusters({ region, neighbourhood, z, labels, regionAt: atlas?.regionAt ?? null });
  const betas = thresholdSafe(betaValues(ranking, findings.signals.count), settings.beta);

  const stem = stemOf(resolve(namesake(settings)));
  const outputs = mapOutputNames(stem, settings.methods, {
    report,
    thumbnail: report && Boolean(cohort),
    map: settings.map === null,
  });
  const files = imageFiles({ ...image, region }, analysis, betas, outputs, settings.alpha).set(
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
  if (outputs.report) {
    const { subjectPage, thumbnail } = await import("../outputs/report/subject-page.js");
    const view: SubjectView = {
      title: cohort && !stem.includes(cohort.subject) ? `${cohort.subject}: ${stem}` : stem,
      located: image.grid.located,
      ratesAt: (selected) => estimatedRates(selected, ranking.u[selected - 1], z.length, findings.signals.count),
      masks: new Map([...selections].map(([method, { mask }]) => [method, mask])),
      posterior: analysis.spatial?.posterior ?? null,
      deviations: analysis.deviations,
      cohortRoot: cohort?.root ?? null,
      ...{ summary, region, z, labels, betas, clusters, background },
    };
    files.set(outputs.report, subjectPage(view));
    if (outputs.thumbnail) files.set(outputs.thumbnail, thumbnail(view));
  }
  return {
    summary,
    files,
    inputs: [image, map.mask, calibration, atlas, background].flatMap((input) => input?.files ?? []),
  };
}
