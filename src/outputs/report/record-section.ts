import { boundsInWords, fsleyesCommand, statisticInWords, TAIL_NAMES } from "../sentences.js";
import type { NullSource, Summary } from "../summary.js";
import { count, figure, percent } from "../wording.js";
import { type Html, html } from "./html.js";

const JENG_HU = "Jeng XJ, Hu Y. Weak signal inclusion under sparsity and dependence.";

/** How the paragraph names each method, and its reference. */
const METHOD_TEXTS: Record<string, [phrase: string, reference: string | null]> = {
  bh: [
    "false discovery rate control (Benjamini and Hochberg, 1995)",
    "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. J R Stat Soc B 57, 289–300.",
  ],
  dcoe: ["dual control of errors (DCOE; Jeng and Hu)", JENG_HU],
  afnc: [
    "adaptive false-negative control (Jeng et al., 2016)",
    "Jeng XJ, Daye ZJ, Lu W, Tzeng JY (2016). Rare variants association analysis in large-scale sequencing studies at the single locus level. PLoS Comput Biol 12(6).",
  ],
  mdr: [
    "missed discovery rate control (Cai and Sun, 2017)",
    "Cai TT, Sun W (2017). Optimal screening and discovery of sparse signals with applications to multistage high throughput studies. J R Stat Soc B 79, 197–223.",
  ],
  spatial: ["the software's own spatial mixture model, which is validated by simulation only", null],
};

function nullInProse({ null: record }: Summary): string {
  const whitening = record.autocorrelation === null ? "" : "AR(1)-whitened ";
  const kinds: Record<NullSource, string> = {
    field: `simulated Gaussian fields (FWHM ${record.fwhmMm?.map((width) => figure(width)).join(" × ")} mm, with ${percent(record.sharedVariance)} of the variance common to all voxels)`,
    independent: "maps of independent normal draws",
    maps: "null maps supplied to the software",
    bold: `permutations of the ${whitening}time series`,
    residuals: "fits of random regressors to the model's residuals",
    "sign-flip": "sign flips of the subjects' contrast maps",
    given: "",
  };
  return record.source && record.maps
    ? `, calibrated on ${count(record.maps)} ${kinds[record.source]} at confidence ${figure(record.confidence, 2)}`
    : ", given in advance";
}

function methodsParagraph(summary: Summary): string {
  const { input, signals, null: record } = summary;
  const estimate =
    signals.source === "given"
      ? `The number of active voxels was taken to be ${count(signals.count)}.`
      : `A lower bound on the number of active voxels, ${count(signals.count)}, was estimated following Jeng and Hu, with bounding sequences c0.5 = ${figure(record.c05)} and c1 = ${figure(record.c1)}${nullInProse(summary)}.`;
  const selections = Object.entries(summary.methods).map(
    ([method, { level, selected }]) =>
      `${count(selected)} by ${METHOD_TEXTS[method][0]}, at ${method === "bh" ? `α = ${level}` : `a target miss rate of β = ${level}`}`,
  );
  return [
    `The statistical map (${statisticInWords(input.statistic, input.dof)}) was tested for ${TAIL_NAMES[input.tail]} in ${count(summary.voxels)} voxels with dcoe ${summary.version}.`,
    estimate,
    record.globalP === null ? "" : `The global test for any signal gave p = ${figure(record.globalP, 2)}.`,
    `The voxels selected were ${selections.join("; ")}.`,
    selections.length > 1 ? "Miss rates are estimates, and the true rate may exceed the target." : "",
  ]
    .filter(Boolean)
    .join(" ");
}

export function recordSection(summary: Summary): Html {
  const { input, options } = summary;
  const references = new Set([
    ...Object.keys(summary.methods).flatMap((method) => METHOD_TEXTS[method][1] ?? []),
    JENG_HU,
  ]);
  const inForce = Object.entries(options).filter(([, value]) => value !== null);
  const provenance = [
    ["Map", input.path],
    ["SHA-256", input.sha256],
    ["Statistic", `${statisticInWords(input.statistic, input.dof)}; evidence: ${input.evidence}`],
    ["Mask", input.mask ? `${input.mask.path} (${input.mask.rule})` : "none: the map's own non-zero voxels"],
    ["Bounds", boundsInWords(summary.null) ?? "none"],
    ["Options", inForce.map(([name, value]) => `${name} ${value}`).join(" · ")],
    ["FSLeyes", fsleyesCommand(summary, String(options.out))],
  ];
  return html`<section>
<h2>Methods, for a paper</h2>
<blockquote>${methodsParagraph(summary)}</blockquote>
<ul class="references">${[...references].map((reference) => html`<li>${reference}</li>`)}</ul>
</section>
<section>
<h2>Provenance</h2>
<dl>${provenance.map(([term, value]) => html`<dt>${term}</dt><dd>${value}</dd>`)}</dl>
</section>`;
}
