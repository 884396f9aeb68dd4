/** The report: one HTML file that holds its own scripts, styles and data. */
import { readFileSync } from "node:fs";
import { columnsOf } from "../tables/csv.ts";
import { describeAbc } from "../figures/abc_variant.ts";
import type { Figure } from "../figures/figure.ts";
import { FIGURES } from "../figures/index.ts";
import { PAPER_URL } from "../figures/paper_order.ts";
import { packageFile } from "../host/packages.ts";
import { type FigureRecord, setsOf, withAuthorsAbc } from "./provenance.ts";
import { unique } from "../tables/stats.ts";
import { isNumeric, type Table } from "../tables/tables.ts";
import { counted } from "../tables/words.ts";
import { badges, claimTable, type MergedClaim } from "./claim_table.ts";
import { contents, inPaperOrder } from "./contents.ts";
import { Html, markup } from "./html.ts";
import { misses } from "./misses.ts";
import { answer, scorecard } from "./opening.ts";
import { chart, download, folded, nameOf, type TextOf } from "./parts.ts";

/** The playground, which lies beside the report. */
export interface Companion {
  readonly file: string;
  /** The address that shows a figure which was run on that set of traces; none if it cannot. */
  linkTo(figure: string, traceSet?: string): string | undefined;
}

const CHART_HINT = "In a chart, point at a mark for its values, or click it or its name to " +
  "highlight its series. In a chart over time, Ctrl and the wheel zoom, and a double click resets.";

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

function why({ id, verdict }: MergedClaim): Html | false {
  return verdict !== "reproduced" && markup` <small><a href="#why-${id}">Why?</a></small>`;
}

/** What the paper concludes, and then what this run gives. */
function comparison({ conclusion }: Figure, { finding, answer }: FigureRecord): Html {
  // Results that an earlier release stored have no finding.
  const ours = finding ?? answer ?? "The claims below have our numbers.";
  return markup`<dl class="comparison">${
    conclusion && markup`<dt>The paper</dt><dd>${conclusion}</dd>`
  }<dt>We get</dt><dd>${ours}</dd></dl>`;
}

function figureSection(
  figure: Figure,
  record: FigureRecord,
  textOf: TextOf,
  playground?: Companion,
): Html {
  // The playground's starting points have the printed ABC.
  const link = !record.abc && playground?.linkTo(figure.id, record.traceSet?.name);
  const spec = textOf(`${figure.id}.vl.json`);
  const { claims, table } = record;
  return markup`<article id="${figure.id}"><h3>${figure.title}</h3>
${comparison(figure, record)}
<div class="body">${spec && markup`<figure>${chart(figure.title, spec)}</figure>`}
<div class="caption"><p>${figure.caption}</p>${
    record.notes.map((note) => markup`<p class="note">${note}</p>`)
  }${
    link && markup`<p><a class="play" href="${link}">Try it in the playground</a></p>`
  }</div></div>${
    table && (spec ? folded("The numbers as a table", dataTable(table)) : dataTable(table))
  }
${
    claims.length > 0 &&
    folded(
      markup`${counted(claims.length, "claim")} checked here: ${badges(claims)}`,
      claimTable(claims, { after: why }),
    )
  }
<details><summary>Settings, data and command</summary>${
    figure.ours.length > 0 &&
    markup`<h4>${figure.claims ? "Settings that are ours, not the paper's" : "Settings"}</h4><ul>${
      figure.ours.map((o) => markup`<li>${o}</li>`)
    }</ul>`
  }
<h4>Data</h4><p class="files">${
    ["csv", "tex"].map((ending) => download(`${figure.id}.${ending}`, textOf))
  }</p>
<h4>Remake it</h4><pre>${record.command}</pre></details></article>\n`;
}

function abcBanner(records: readonly FigureRecord[]): Html | false {
  const ids = withAuthorsAbc(records);
  if (ids.length === records.length) {
    return markup`<p class="set"><strong>${describeAbc("authors")}.</strong></p>`;
  }
  return ids.length > 0 &&
    markup`<p class="alarm"><strong>This report mixes two variants of ABC.</strong> The authors' code is in ${
      ids.map(nameOf).join(", ")
    }. The other figures have ABC as printed.</p>`;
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
        mixed && ` Used by ${ids.map(nameOf).join(", ")}.`
      }${
        synthetic &&
        markup` Do not cite these numbers as the paper's experiment. <code>deno task traces</code> downloads the recordings.`
      }</p>`
    )
  }${sets.length === 0 && markup`<p class="set">These figures use no traces.</p>`}${
    abcBanner(records)
  }${
    builds.length > 1 &&
    markup`<p class="alarm">These figures were made by different versions of the simulator.</p>`
  }`;
}

function ownFile(name: string): Html {
  return new Html(readFileSync(new URL(name, import.meta.url), "utf8"));
}

/** A library's browser build, without the pointer to a source map that is not there. */
function library(name: string): Html {
  const source = readFileSync(packageFile(name, `${name}.min.js`), "utf8");
  return markup`<script>${new Html(source.replace(/^\/\/# sourceMappingURL=.*$/m, ""))}</script>\n`;
}

/** `simulator` is the digest of the running version. */
export function reportHtml(
  records: readonly FigureRecord[],
  textOf: TextOf,
  simulator: string,
  playground?: Companion,
): string {
  const sections = inPaperOrder(records).map(([name, own]) =>
    markup`<section><h2>${name}</h2>\n${
      own.map((record) =>
        figureSection(FIGURES.find(({ id }) => id === record.id)!, record, textOf, playground)
      )
    }</section>`
  );
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<title>The ABC paper, simulated</title><link rel="icon" href="data:,">
<style>${ownFile("report.css")}</style></head>
<body>${contents(records)}<div class="page"><header><h1>The ABC paper, simulated</h1>
<p class="lead">ABC, Accel-Brake Control, is congestion control for wireless links whose rate changes fast. The router marks
each packet <em>accelerate</em> or <em>brake</em>, and the sender's window grows or shrinks by a packet for each mark, so it can follow the
link within one round trip. This page remakes the figures of <a href="${PAPER_URL}"><cite>ABC: A Simple Explicit Congestion Controller for Wireless Networks</cite></a>
(Goyal, Agarwal, Netravali, Alizadeh and Balakrishnan, NSDI 2020) packet by packet with abcsim, and checks its claims.</p>
${
    playground &&
    markup`<p><a class="play" href="${playground.file}">Open the playground</a> to run these experiments in your browser, and change them.</p>`
  }
${banner(records)}<noscript><p class="alarm">The charts need JavaScript.</p></noscript></header>
<main>${answer(records, textOf)}${
    scorecard(records, textOf)
  }\n<p class="note">${CHART_HINT}</p>${sections}\n${misses(records, simulator)}</main>
<footer><p>Queuing delay is a packet's wait in the queues of the data direction. Packet delay adds the minimum RTT.
The recordings are Mahimahi's, by Winstein, Sivaraman and Balakrishnan. Charts are drawn by Vega, Vega-Lite and Vega-Embed
(BSD 3-Clause licence, University of Washington Interactive Data Lab).</p></footer></div>
<script type="module">${ownFile("contents.js")}</script>
${["vega", "vega-lite", "vega-embed"].map(library)}<script type="module">${
    ownFile("charts.js")
  }</script></body></html>
`.source;
}
