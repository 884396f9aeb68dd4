/** What several sections of the report use. */
import { Buffer } from "node:buffer";
import { FIGURES } from "../figures/index.ts";
import { embeddedJson, type Html, markup } from "./html.ts";

/** Gives the text of a file among the results, if it is there. */
export type TextOf = (name: string) => string | undefined;

export function titleOf(id: string): string {
  return FIGURES.find((figure) => figure.id === id)?.title ?? id;
}

/** A figure as a reader names it, such as "Figure 7". */
export function nameOf(id: string): string {
  return titleOf(id).split(":")[0];
}

export function download(name: string, textOf: TextOf): Html | false {
  const text = textOf(name);
  if (text === undefined) return false;
  const type = name.endsWith(".csv") ? "text/csv" : "text/plain";
  return markup` <a download="${name}" href="data:${type};base64,${
    Buffer.from(text).toString("base64")
  }">${name}</a>`;
}

/** A place for a chart, and the specification from which charts.js draws it. */
export function chart(label: string, specJson: string): Html {
  const isWide = specJson.includes('"narrow":');
  return markup`<div class="chart${isWide && " wide"}" aria-label="${label}"></div>
<script type="application/json">${embeddedJson(specJson)}</script>`;
}

export function folded(summary: Html | string, body: Html | readonly Html[]): Html {
  return markup`<details><summary>${summary}</summary>${body}</details>`;
}
