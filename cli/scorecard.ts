/** What `figures` prints when it is done. */
import type { AbcVariant } from "../core/abc/variant.ts";
import { type Claim, tally, VERDICTS } from "../pipelines/claims/claims.ts";
import { isUnstable, stabilitySummary, stabilityText } from "../pipelines/claims/repeats.ts";
import { describeAbc } from "../pipelines/figures/abc_variant.ts";
import type { Evaluated } from "../pipelines/figures/evaluate.ts";
import type { Comparison } from "../pipelines/goldens/check.ts";
import { HEADLINE, mainResult } from "../pipelines/report/opening.ts";
import type { SchemeConfig } from "../pipelines/run/configs.ts";
import { toText } from "../pipelines/tables/tables.ts";
import { counted } from "../pipelines/tables/words.ts";
import { describeSet, type TraceSet } from "../pipelines/traces/sets/sets.ts";

const COLUMNS = 100;
/** For each figure, `--check` shows this many of the cells that differ. */
const SHOWN_CELLS = 5;

/** Breaks a line between words, and indents what follows. */
export function wrapped(text: string): string {
  const lines = [""];
  for (const word of text.split(/(?<= )/)) {
    const last = lines.at(-1)!;
    if (last.trim() && (last + word).trimEnd().length > COLUMNS) lines.push(`    ${word}`);
    else lines[lines.length - 1] += word;
  }
  return lines.map((line) => line.trimEnd()).join("\n");
}

/** The claims outside their bands, and then the fragile ones. */
export function missesText(claims: readonly Claim[]): string {
  return [
    ...VERDICTS.slice(1).flatMap((verdict) => claims.filter((claim) => claim.verdict === verdict)),
    ...claims.filter((claim) => claim.verdict === "reproduced" && isUnstable(claim)),
  ].map((each) => {
    const { verdict, id, claim, measured, paper, band } = each;
    const facts = [`paper: ${paper}`, `band: ${band}`, stabilityText(each)].filter(Boolean);
    return `${verdict}: ${id}: ${claim}: ${measured} (${facts.join("; ")})\n`;
  }).join("");
}

export function differencesText({ moved }: Comparison): string {
  return [...moved].flatMap(([id, lines]) => {
    const more = lines.length - SHOWN_CELLS;
    return [...lines.slice(0, SHOWN_CELLS), ...more > 0 ? [`${id}: and ${more} more`] : []];
  }).map((line) => `${line}\n`).join("");
}

/** The numbers of the schemes that `--with` added, under ABC's, in each figure that takes them. */
export function addedText(items: readonly Evaluated[], added: readonly SchemeConfig[]): string {
  const isWanted = (label: string): boolean =>
    /^ABC(_\d+)?$/.test(label) || added.some((config) => config.label === label);
  const tables = items.flatMap(({ figure, exactRows, runs }) => {
    const numbers = figure.numbers?.(exactRows, runs).filter((line) => isWanted(line.Scheme));
    return numbers ? [`${figure.title}\n${toText(numbers)}\n`] : [];
  });
  return tables.join("") || "--with changes nothing here: these figures take no added schemes\n\n";
}

function mainLines(items: readonly Evaluated[]): string[] {
  const claims = items.find(({ figure }) => figure === HEADLINE)?.claims;
  if (!claims) return [];
  const { verb, panels } = mainResult(claims);
  return [
    `The paper's main result ${verb}: ABC is outside the frontier in ${panels} of Figure 7.`,
    ...claims.map(({ id, measured }) => `  ${id.split(".")[1]}: ${measured}`),
  ];
}

function countLines(claims: readonly Claim[]): string[] {
  if (claims.length === 0) return [];
  const counts = tally(claims);
  const hint = counts.reproduced < claims.length || claims.some(isUnstable);
  return [
    `${counted(claims.length, "claim")}: ` +
    VERDICTS.map((verdict) => `${counts[verdict]} ${verdict}`).join(", ") +
    (hint ? " (--misses lists the misses)" : ""),
    stabilitySummary(claims) ?? [],
  ].flat();
}

function comparisonLine(comparison: Comparison | undefined): string {
  if (!comparison) {
    return "Committed results: none for these traces; --traces lte and synthetic have them";
  }
  const { claims, figures, moved } = comparison;
  if (moved.size > 0) {
    return `Committed results: DIFFER in ${[...moved.keys()].join(", ")} (--check shows how)`;
  }
  const compared = [
    claims > 0 && counted(claims, "claim"),
    figures > 0 && `the data of ${counted(figures, "figure")}`,
  ].filter(Boolean);
  return `Committed results: ${
    compared.length > 0 ? `match (${compared.join(" and ")})` : "none for this run"
  }`;
}

export interface Ending {
  readonly items: readonly Evaluated[];
  readonly set: TraceSet;
  readonly abc: AbcVariant;
  /** Absent if the traces have no committed results. */
  readonly comparison?: Comparison;
  readonly reportPath: string;
}

export function summaryText({ items, set, abc, comparison, reportPath }: Ending): string {
  const lines = [
    describeSet(set),
    ...set.kind === "synthetic"
      ? ["  For the README's numbers, run `traces` and then `figures --traces lte`."]
      : [],
    describeAbc(abc),
    ...mainLines(items),
    ...countLines(items.flatMap((item) => item.claims)),
    comparisonLine(comparison),
  ];
  return [...lines.map(wrapped), `Report: ${reportPath}`].join("\n");
}
