/** The report's list of contents, which stays in view. */
import { tally } from "../claims/claims.ts";
import { PAPER_PARTS } from "../figures/paper_order.ts";
import { badges } from "./claim_table.ts";
import { type Html, markup } from "./html.ts";
import { titleOf } from "./parts.ts";
import type { FigureRecord } from "./provenance.ts";

/** The parts of the paper that have figures among `records`, with those in the paper's order. */
export function inPaperOrder(records: readonly FigureRecord[]): [string, FigureRecord[]][] {
  return Object.entries(PAPER_PARTS)
    .map((
      [name, ids],
    ): [string, FigureRecord[]] => [
      name,
      ids.flatMap((id) => records.filter((record) => record.id === id)),
    ]).filter(([, own]) => own.length > 0);
}

function entry({ id, claims }: FigureRecord): Html {
  return markup`<li><a href="#${id}" title="${titleOf(id)}">${titleOf(id)}</a><span>${
    badges(claims, { brief: true })
  }</span></li>`;
}

export function contents(records: readonly FigureRecord[]): Html {
  const claims = records.flatMap((record) => record.claims);
  const link = (id: string, text: string): Html => markup`<li><a href="#${id}">${text}</a></li>`;
  return markup`<nav aria-label="Contents"><details open><summary>Contents</summary>
<ul>${
    claims.length > 0 && [link("answer", "The main result"), link("scorecard", "Scorecard")]
  }</ul>${
    inPaperOrder(records).map(([name, own]) => markup`<p>${name}</p><ul>${own.map(entry)}</ul>`)
  }${
    tally(claims).reproduced < claims.length &&
    markup`<p>Causes</p><ul>${link("misses", "Where it differs from the paper")}</ul>`
  }</details></nav>`;
}
