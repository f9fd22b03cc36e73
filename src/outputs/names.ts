import { bareName } from "../nifti/file-names.js";
import type { OutputNames } from "./summary.js";

/** A file's name without its extension, and without a BIDS suffix or `desc-` entity. */
export function stemOf(path: string): string {
  const parts = bareName(path).split("_");
  const isEntity = (part: string): boolean => /^[a-z]+-./i.test(part);
  const hasSuffix =
    parts.length > 1 && parts.slice(0, -1).every(isEntity) && /^[a-z][a-z0-9]*$/i.test(parts[parts.length - 1]);
  const kept = parts
    .slice(0, hasSuffix || parts.at(-1) === "statmap" ? -1 : undefined)
    .filter((part) => !part.startsWith("desc-"));
  return kept.join("_") || "map";
}

export function summaryName(stem: string): string {
  return `${stem}_summary.json`;
}

export const COHORT_NAMES = {
  table: "cohort_summary.tsv",
  summary: "cohort_summary.json",
  report: "cohort_report.html",
};

export function maskName(stem: string, method: string): string {
  return `${stem}_desc-${method}_mask.nii.gz`;
}

function summaryNames(stem: string): OutputNames {
  const images = {
    labels: null,
    labelTable: null,
    fsleyesLut: null,
    mangoLut: null,
    masks: {},
    oneMinusQ: null,
    beta: null,
  };
  return {
    summary: summaryName(stem),
    summaryTable: `${stem}_summary.tsv`,
    ...images,
    clusters: null,
    report: null,
    thumbnail: null,
    posterior: null,
    map: null,
    table: null,
  };
}

export function tableOutputNames(stem: string): OutputNames & { table: string } {
  return { ...summaryNames(stem), table: `${stem}_groups.tsv` };
}

export type MapOutputNames = OutputNames &
  Record<"labels" | "labelTable" | "fsleyesLut" | "mangoLut" | "oneMinusQ" | "beta" | "clusters", string>;

export function mapOutputNames(
  stem: string,
  methods: string[],
  wanted: { report: boolean; thumbnail: boolean; map: boolean },
): MapOutputNames {
  return {
    ...summaryNames(stem),
    labels: `${stem}_desc-tiers_dseg.nii.gz`,
    labelTable: `${stem}_desc-tiers_dseg.tsv`,
    fsleyesLut: `${stem}_desc-tiers_fsleyes.lut`,
    mangoLut: `${stem}_desc-tiers_mango.lut`,
    masks: Object.fromEntries(methods.map((method) => [method, maskName(stem, method)])),
    oneMinusQ: `${stem}_desc-oneMinusQ_statmap.nii.gz`,
    beta: `${stem}_desc-beta_statmap.nii.gz`,
    clusters: `${stem}_clusters.tsv`,
    report: wanted.report ? `${stem}_report.html` : null,
    thumbnail: wanted.thumbnail ? `${stem}_thumbnail.png` : null,
    posterior: methods.includes("spatial") ? `${stem}_desc-posterior_statmap.nii.gz` : null,
    map: wanted.map ? `${stem}_stat-z_statmap.nii.gz` : null,
  };
}

const OUR_IMAGE = /_desc-(tiers_dseg|(oneMinusQ|beta|posterior)_statmap|(bh|dcoe|afnc|mdr|spatial)_(mask|count))$/;

/** Whether we wrote this image. A z map that we computed is named like anyone's, but lies beside its summary. */
export function isOurOutput(name: string, siblings: Set<string>): boolean {
  const stem = /^(.*)_stat-z_statmap\.nii\.gz$/.exec(name)?.[1];
  return OUR_IMAGE.test(bareName(name)) || (stem !== undefined && siblings.has(summaryName(stem)));
}
