/** Claims as rows of the report. Claims that say the same share a row. */
import { type Claim, tally, type Verdict, VERDICTS } from "../claims/claims.ts";
import { isUnstable, stabilityText } from "../claims/repeats.ts";
import { groups, unique } from "../tables/stats.ts";
import { type Html, markup } from "./html.ts";

/** A sign goes with each verdict's word and colour. */
const SIGNS: Readonly<Record<Verdict, string>> = {
  "reproduced": "✓",
  "direction": "→",
  "not reproduced": "✗",
};
const NUMBER = /(\d+(?:\.\d+)?)/;

export function badge(verdict: Verdict, text: string | number = verdict): Html {
  return markup`<span class="verdict v${VERDICTS.indexOf(verdict)}" title="${verdict}">${
    SIGNS[verdict]
  } ${text}</span>`;
}

/** A badge for each verdict that some of the claims have. `brief` leaves out the verdict's word. */
export function badges(claims: readonly Claim[], { brief = false } = {}): Html[] {
  const counts = tally(claims);
  return VERDICTS.filter((verdict) => counts[verdict] > 0)
    .map((verdict) => badge(verdict, brief ? counts[verdict] : `${counts[verdict]} ${verdict}`));
}

/** A claim whose `measured` may have a line for each of the claims in it. */
export type MergedClaim = Omit<Claim, "measured"> & { readonly measured: readonly string[] };

export function figureIdOf(claim: Pick<Claim, "id">): string {
  return claim.id.split(".")[0];
}

/** One measurement that the paper states twice. */
function mergeStatements(same: readonly Claim[]): Claim {
  const all = (field: "paper" | "band"): string => unique(same.map((c) => c[field])).join("; ");
  return { ...same[0], paper: all("paper"), band: all("band") };
}

/** Sentences that differ in one number, such as a load or a count of flows. */
function mergeSettings(alike: readonly Claim[]): MergedClaim[] {
  const sentences = alike.map(({ claim }) => claim.split(NUMBER));
  const choices = sentences[0].map((_, i) => unique(sentences.map((parts) => parts[i])));
  const varied = choices.filter((values) => values.length > 1);
  if (varied.length !== 1 || varied[0].length < alike.length) {
    return alike.map((claim) => ({ ...claim, measured: [claim.measured] }));
  }
  return [{
    ...alike[0],
    claim: choices.map((values) => values.join(" / ")).join(""),
    measured: alike.map((claim, i) => `${varied[0][i]}: ${claim.measured}`),
  }];
}

/** Only claims of one figure, with one verdict and one stability, are merged. */
export function merged(claims: readonly Claim[]): MergedClaim[] {
  const outcome = (c: Claim): unknown[] => [figureIdOf(c), c.verdict, c.held];
  const distinct = groups(claims, (c) => [outcome(c), c.claim, c.measured]).map(mergeStatements);
  const words = (c: Claim): string[] => c.claim.split(NUMBER).filter((_, i) => i % 2 === 0);
  return groups(distinct, (c) => [outcome(c), words(c), c.paper, c.band]).flatMap(mergeSettings);
}

/** `before` and `after` give what goes before a claim's sentence, and under its verdict. */
export function claimTable(
  claims: readonly Claim[],
  extras: Partial<Record<"before" | "after", (claim: MergedClaim) => Html | false>>,
): Html {
  const rows = merged(claims).map((claim) => {
    const stability = stabilityText(claim);
    return markup`<tr><th scope="row">${extras.before?.(claim)}${claim.claim}</th>
<td data-name="Paper">${claim.paper}</td><td data-name="Ours">${
      claim.measured.map((line) => markup`<span class="line">${line}</span>`)
    }</td>
<td data-name="Band">${claim.band}</td><td>${badge(claim.verdict)}${
      stability &&
      markup` <small class="${isUnstable(claim) ? "fragile" : "firm"}">${stability}</small>`
    }${extras.after?.(claim)}</td></tr>`;
  });
  return markup`<table class="claims"><thead><tr><th>Claim</th><th>Paper</th><th>Ours</th><th>Band</th><th>Verdict</th></tr></thead>
<tbody>${rows}</tbody></table>`;
}
