/** How the report opens: the answer, the headline picture and the scorecard. */
import { type Claim, tally, type Verdict, VERDICTS } from "../claims/claims.ts";
import { isUnstable, stabilitySummary, STABLE_REPEATS } from "../claims/repeats.ts";
import { fig7 } from "../figures/fig7.ts";
import type { Figure } from "../figures/figure.ts";
import { PAPER_FIGURES } from "../figures/stored.ts";
import { counted } from "../tables/words.ts";
import { badge } from "./claim_table.ts";
import { type Html, markup } from "./html.ts";
import { chart, download, nameOf, type TextOf, titleOf } from "./parts.ts";
import type { FigureRecord } from "./provenance.ts";

export const HEADLINE: Figure = fig7;
const MEANINGS: Readonly<Record<Verdict, string>> = {
  "reproduced": "inside a band that was fixed beforehand",
  "direction":
    "outside the band, with an effect of the paper's sign and a third to three times its size",
  "not reproduced": "outside the band, with no such effect",
};

/** Whether the paper's main result holds, by the headline's claims: one for each of its panels. */
export function mainResult(claims: readonly Claim[]): { verb: string; panels: string } {
  const held = tally(claims).reproduced;
  if (held === claims.length) return { verb: "holds", panels: "every panel" };
  if (held === 0) return { verb: "does not hold", panels: "no panel" };
  return { verb: "holds in part", panels: `${held} of the ${claims.length} panels` };
}

function mainAnswer({ claims, traceSet }: FigureRecord): Html {
  const traces = traceSet?.kind === "user"
    ? "your traces"
    : traceSet?.kind === "synthetic"
    ? "synthetic traces"
    : "the LTE recordings";
  const { verb, panels } = mainResult(claims);
  return markup`<strong>On ${traces}, the paper's main result ${verb}.</strong> In ${panels} of <a href="#${HEADLINE.id}">${
    nameOf(HEADLINE.id)
  }</a>, ABC uses more of the link than earlier schemes can at so little delay${
    claims.some(isUnstable) && ", though some repeats say otherwise"
  }. `;
}

function countsAnswer(claims: readonly Claim[]): Html {
  const { reproduced } = tally(claims);
  const missed = claims.length - reproduced;
  return markup`Of the ${counted(claims.length, "claim")} checked here, ${reproduced} ${
    reproduced === 1 ? "is" : "are"
  } reproduced${
    missed > 0 &&
    markup` and <a href="#misses">${missed} ${
      missed === 1 ? "falls outside its band" : "fall outside their bands"
    }</a>`
  }.`;
}

function picture(specJson: string): Html {
  return markup`<figure class="headline">${
    chart(titleOf(HEADLINE.id), specJson)
  }<figcaption>Each mark is one scheme; up and to the left is better. The dashed line is the best that the schemes before ABC achieve.</figcaption></figure>`;
}

export function answer(records: readonly FigureRecord[], textOf: TextOf): Html | false {
  const claims = records.flatMap((record) => record.claims);
  const headline = records.find(({ id }) => id === HEADLINE.id);
  const spec = headline && textOf(`${HEADLINE.id}.vl.json`);
  return claims.length > 0 &&
    markup`<section id="answer"><p class="answer">${headline && mainAnswer(headline)}${
      countsAnswer(claims)
    }</p>${spec && picture(spec)}</section>`;
}

export function scorecard(records: readonly FigureRecord[], textOf: TextOf): Html | false {
  const judged = records.filter((record) => record.claims.length > 0);
  const claims = judged.flatMap((record) => record.claims);
  const counts = tally(claims);
  const cards = VERDICTS.map((verdict) =>
    markup`<li><b>${counts[verdict]}</b>${badge(verdict)}<small>${MEANINGS[verdict]}</small></li>`
  );
  return claims.length > 0 && markup`<section id="scorecard"><h2>Scorecard</h2>
<p>${
    counted(claims.length, "claim")
  }, from ${judged.length} of the paper's ${PAPER_FIGURES.length} figures and tables. ${
    stabilitySummary(claims) ??
      markup`Each verdict is one sample; <code>--repeats ${STABLE_REPEATS}</code> says which are firm.`
  }${download("claims.csv", textOf)}</p>
<ul class="cards">${cards}</ul></section>`;
}
