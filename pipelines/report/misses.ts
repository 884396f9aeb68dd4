/** The claims outside their tolerances, each with its cause as far as a study has shown it. */
import type { AbcVariant } from "../../core/abc/variant.ts";
import type { Claim } from "../claims/claims.ts";
import { type Finding, findingOf, MISSES_ONLY_WITH } from "../claims/findings.ts";
import { groups, unique } from "../tables/stats.ts";
import { counted } from "../tables/words.ts";
import { claimTable, figureIdOf, type MergedClaim } from "./claim_table.ts";
import { type Html, markup } from "./html.ts";
import { folded, nameOf } from "./parts.ts";
import type { FigureRecord } from "./provenance.ts";

interface Miss {
  readonly claim: Claim;
  readonly abc: AbcVariant;
  readonly finding?: Finding;
  /** How its runs differ from those that the findings are about, if they do. */
  readonly caveat?: string;
}

/** The studies ran on the `lte` set, and on this version of the simulator. */
function caveatOf({ traceSet, versions }: FigureRecord, simulator: string): string | undefined {
  if (traceSet && (traceSet.name !== "lte" || traceSet.kind !== "recorded")) {
    return "found on the lte recordings and not tested on these traces";
  }
  if (versions.simulator === simulator) return undefined;
  return "found with another version of the simulator than made these numbers";
}

function holdsWithOther({ claim, abc }: Miss): boolean {
  return MISSES_ONLY_WITH[abc].includes(claim.id);
}

function otherVariant(miss: Miss): Html | false {
  const other = miss.abc === "paper" ? "the authors' code" : "ABC as printed";
  return holdsWithOther(miss) &&
    markup`<p>On the lte recordings, each claim in the table above is reproduced with ${other}, so it does not count against the paper.</p>`;
}

function causeOf({ finding, abc, caveat }: Miss): Html {
  if (!finding) {
    return markup`<h3>Not explained</h3><p>These are inside their bands on the lte recordings, with the version of abcsim that wrote this page. No study has looked into why they miss here.</p>`;
  }
  const study = markup`<code>deno task study ${finding.study}${
    abc === "paper" ? "" : ` --abc ${abc}`
  }</code>`;
  return caveat
    ? markup`<h3>Perhaps: ${finding.title}</h3><p><em>A possible cause, ${caveat}.</em> ${finding.cause} <small>To test it, give ${study} the same traces.</small></p>`
    : markup`<h3>${finding.title}</h3><p>${finding.cause} <small>Shown by ${study}.</small></p>`;
}

function summaryOf(block: readonly Miss[]): string {
  const names = unique(block.map(({ claim }) => nameOf(figureIdOf(claim))));
  return `${counted(block.length, "claim")}: ${names.join(", ")}`;
}

/** `simulator` is the digest of the running version. */
export function misses(records: readonly FigureRecord[], simulator: string): Html | false {
  const all = records.flatMap((record) => {
    const { claims, abc = "paper" } = record;
    const caveat = caveatOf(record, simulator);
    return claims.filter(({ verdict }) => verdict !== "reproduced")
      .map((claim): Miss => ({ claim, abc, finding: findingOf(claim.id, abc), caveat }));
  });
  const blocks = [
    ...groups(
      all.filter((miss) => miss.finding),
      (miss) => [miss.finding!.title, miss.abc, miss.caveat],
    ),
    all.filter((miss) => !miss.finding),
  ].filter((block) => block.length > 0);
  const before = (claim: MergedClaim): Html =>
    markup`<a href="#${figureIdOf(claim)}">${nameOf(figureIdOf(claim))}</a>: `;
  const tables = (block: readonly Miss[]): Html[] =>
    groups(block, holdsWithOther).map((part) =>
      markup`${claimTable(part.map(({ claim }) => claim), { before })}${otherVariant(part[0])}`
    );
  return all.length > 0 && markup`<section id="misses"><h2>Where it differs from the paper</h2>
${
    blocks.map((block) =>
      markup`<div class="miss">${block.map(({ claim }) => markup`<i id="why-${claim.id}"></i>`)}${
        causeOf(block[0])
      }${folded(summaryOf(block), tables(block))}</div>\n`
    )
  }</section>`;
}
