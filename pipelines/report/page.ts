/** The report: one HTML file that holds its own scripts, styles and data. */
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { type Claim, tally, type Verdict, VERDICTS } from "../claims/claims.ts";
import { columnsOf } from "../tables/csv.ts";
import type { Figure } from "../figures/figure.ts";
import { FIGURES, SECTIONS } from "../figures/index.ts";
import { packageFile } from "../host/packages.ts";
import { type FigureRecord, setsOf } from "./provenance.ts";
import { unique } from "../tables/stats.ts";
import { isNumeric, type Table } from "../tables/tables.ts";
import { embeddedJson, Html, markup } from "./html.ts";

/** Gives the text of a file among the results, if it is there. */
type TextOf = (name: string) => string | undefined;

/** A sign goes with each verdict's word and colour. */
const SIGNS: Readonly<Record<Verdict, string>> = {
  "reproduced": "✓",
  "direction": "→",
  "not reproduced": "✗",
};
const MEANINGS: Readonly<Record<Verdict, string>> = {
  "reproduced": "inside a band that was fixed beforehand",
  "direction": "outside the band, but on the paper's side of the comparison",
  "not reproduced": "neither",
};

function badge(verdict: Verdict, text: string | number = verdict): Html {
  return markup`<span class="verdict v${VERDICTS.indexOf(verdict)}">${
    SIGNS[verdict]
  } ${text}</span>`;
}

function claimList(claims: readonly Claim[], figureOf?: (claim: Claim) => string): Html {
  const rows = claims.map((claim) =>
    markup`<tr><th scope="row">${
      figureOf && markup`<a href="#${figureOf(claim)}">${figureOf(claim)}</a>: `
    }${claim.claim}</th>
<td data-name="Paper">${claim.paper}</td><td data-name="Ours">${claim.measured}</td>
<td data-name="Band">${claim.band}</td><td>${badge(claim.verdict)}</td></tr>`
  );
  return markup`<table class="claims"><thead><tr><th>Claim</th><th>Paper</th><th>Ours</th><th>Band</th><th>Verdict</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}

function dataTable(table: Table): Html {
  const columns = columnsOf(table);
  const side = (column: string): string => isNumeric(table, column) ? "number" : "text";
  const rows = table.map((row) =>
    markup`<tr>${columns.map((c) => markup`<td class="${side(c)}">${row[c]}</td>`)}</tr>`
  );
  return markup`<div class="scroll" tabindex="0"><table class="data">
<thead><tr>${
    columns.map((c) => markup`<th class="${side(c)}">${c}</th>`)
  }</tr></thead><tbody>${rows}</tbody></table></div>`;
}

function download(name: string, textOf: TextOf): Html | false {
  const text = textOf(name);
  if (text === undefined) return false;
  const type = name.endsWith(".csv") ? "text/csv" : "text/plain";
  return markup` <a download="${name}" href="data:${type};base64,${
    Buffer.from(text).toString("base64")
  }">${name}</a>`;
}

function figureSection(figure: Figure, record: FigureRecord, textOf: TextOf): Html {
  const spec = textOf(`${figure.id}.vl.json`);
  const hint = spec?.includes('"bind":"scales"')
    ? " Ctrl and the wheel, or a pinch of the trackpad, zoom; a double click resets."
    : "";
  return markup`<article id="${figure.id}"><h3>${figure.title}</h3>
<p>${figure.caption}</p>${record.notes.map((note) => markup`<p class="note">${note}</p>`)}
${record.table && dataTable(record.table)}
<div class="body">${
    spec && markup`<figure><div class="chart" aria-label="${figure.title}"></div>
<script type="application/json">${embeddedJson(spec)}</script>
<figcaption>Point at a mark for its values; click the legend to highlight.${hint}</figcaption></figure>`
  }<div class="facts">${claimList(record.claims)}
${
    figure.ours.length > 0 &&
    markup`<h4>Settings that are ours, not the paper's</h4><ul>${
      figure.ours.map((o) => markup`<li>${o}</li>`)
    }</ul>`
  }
<h4>Data</h4><p class="files">${
    ["csv", "tex"].map((ending) => download(`${figure.id}.${ending}`, textOf))
  }</p>
<h4>Remake it</h4><pre>${record.command}</pre></div></div></article>\n`;
}

function banner(records: readonly FigureRecord[]): Html {
  const sets = setsOf(records);
  const mixed = sets.length > 1;
  const builds = unique(records.map((record) => record.versions.simulator));
  return markup`${
    mixed &&
    markup`<p class="alarm"><strong>This report mixes trace sets.</strong> Compare figures only within one.</p>`
  }${
    sets.map(({ text, synthetic, ids }) =>
      markup`<p class="${synthetic ? "alarm" : "set"}"><strong>${text}.</strong>${
        mixed && ` Used by ${ids.join(", ")}.`
      }${
        synthetic &&
        markup` Do not cite these numbers as the paper's experiment. <code>deno task traces</code> downloads the recordings.`
      }</p>`
    )
  }${sets.length === 0 && markup`<p class="set">These figures use no traces.</p>`}${
    builds.length > 1 &&
    markup`<p class="alarm">These figures were made by different versions of the simulator.</p>`
  }`;
}

function scorecard(records: readonly FigureRecord[], textOf: TextOf): Html {
  const claims = records.flatMap((record) => record.claims);
  const counts = tally(claims);
  const misses = VERDICTS.slice(1).toReversed().flatMap((v) =>
    claims.filter((claim) => claim.verdict === v)
  );
  const cards = VERDICTS.map((verdict) =>
    markup`<li><b>${counts[verdict]}</b>${badge(verdict)}<small>${MEANINGS[verdict]}</small></li>`
  );
  const links = records.map(({ id, claims }) => {
    const own = tally(claims);
    return markup`<li><a href="#${id}">${id}</a> ${
      VERDICTS.map((v) => own[v] > 0 && badge(v, own[v]))
    }</li>`;
  });
  return markup`<section id="scorecard"><h2>Scorecard</h2>
<p>${claims.length} claims, from ${records.length} of the paper's ${FIGURES.length} figures and tables.${
    download("claims.csv", textOf)
  }</p>
<ul class="cards">${cards}</ul><ul class="index">${links}</ul>
${
    misses.length > 0 && markup`<h3>Claims outside their bands</h3>${
      claimList(misses, (claim) => claim.id.split(".")[0])
    }`
  }</section>`;
}

function ownFile(name: string): Html {
  return new Html(readFileSync(new URL(name, import.meta.url), "utf8"));
}

/** A library's browser build, without the pointer to a source map that is not there. */
function library(name: string): Html {
  const source = readFileSync(packageFile(name, `${name}.min.js`), "utf8");
  return markup`<script>${new Html(source.replace(/^\/\/# sourceMappingURL=.*$/m, ""))}</script>\n`;
}

export function reportHtml(records: readonly FigureRecord[], textOf: TextOf): string {
  const sections = Object.entries(SECTIONS).map(([name, figures]) => {
    const articles = figures.flatMap((figure) =>
      records.filter(({ id }) => id === figure.id).map((record) =>
        figureSection(figure, record, textOf)
      )
    );
    return articles.length > 0 && markup`<section><h2>${name}</h2>\n${articles}</section>`;
  });
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<title>The ABC paper, simulated</title><link rel="icon" href="data:,">
<style>${ownFile("report.css")}</style></head>
<body><header><h1>The ABC paper, simulated</h1>
<p>The figures and claims of <cite>ABC: A Simple Explicit Congestion Controller for Wireless Networks</cite>
(Goyal, Agarwal, Netravali, Alizadeh and Balakrishnan, NSDI 2020), remade packet by packet with abcsim.</p>
${banner(records)}<noscript><p class="alarm">The charts need JavaScript.</p></noscript></header>
<main>${scorecard(records, textOf)}\n${sections}</main>
<footer><p>Queuing delay is a packet's wait in the queues of the data direction. Packet delay adds the minimum RTT.
The recordings are Mahimahi's, by Winstein, Sivaraman and Balakrishnan. Charts are drawn by Vega, Vega-Lite and Vega-Embed
(BSD 3-Clause licence, University of Washington Interactive Data Lab).</p></footer>
${["vega", "vega-lite", "vega-embed"].map(library)}<script type="module">${
    ownFile("charts.js")
  }</script></body></html>
`.source;
}
