/**
 * The docs' measured figures. Each stands between `<!-- golden: NAME -->` and `<!-- /golden -->`,
 * and is written from the goldens of the `lte` set.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ABC_VARIANTS, type AbcVariant } from "../../core/abc/variant.ts";
import { render } from "../charts/render/render.ts";
import { toSpec } from "../charts/spec.ts";
import { type Claim, tally, VERDICTS } from "../claims/claims.ts";
import { FINDINGS } from "../claims/findings.ts";
import { isStable, isUnstable, STABLE_REPEATS } from "../claims/repeats.ts";
import type { Figure } from "../figures/figure.ts";
import { FIGURES, SECTIONS } from "../figures/index.ts";
import { PAPER_FIGURES, rowsFrom } from "../figures/stored.ts";
import { PROJECT_ROOT } from "../run/cache.ts";
import { VARIANT_NAMES } from "../studies/abc_parts.ts";
import { percent } from "../studies/study.ts";
import type { Row } from "../tables/csv.ts";
import { groups } from "../tables/stats.ts";
import { escapeMarkdown, type Table, toMarkdown } from "../tables/tables.ts";
import { capitalized, present } from "../tables/words.ts";
import { describeSet } from "../traces/sets/sets.ts";
import {
  CLAIMS,
  goldenPath,
  ofVariant,
  readGolden,
  REPEATS,
  SYNTHETIC_COMPARISON,
} from "./files.ts";

/** The figures that the docs show, each as docs/ID.svg. */
export const PICTURED = FIGURES.filter(({ id }) => ["fig7", "today", "l4s"].includes(id));

export function docPaths(): string[] {
  const docs = readdirSync(join(PROJECT_ROOT, "docs"), { recursive: true, encoding: "utf8" });
  return [
    "README.md",
    ...docs.filter((name) => name.endsWith(".md")).map((name) => join("docs", name)),
  ]
    .map((name) => join(PROJECT_ROOT, name));
}

function rowsOf(name: string): Row[] {
  return rowsFrom(readFileSync(goldenPath("lte", name), "utf8"));
}

type GoldenClaim = Claim & { figure: string };

/** The claims on the `lte` set, with their stability. */
export function goldenClaims(abc: AbcVariant): GoldenClaim[] {
  const repeats = readGolden("lte", ofVariant(REPEATS, abc));
  const held = new Map(repeats.map((row) => [row.id, Number(row.held)]));
  return (readGolden("lte", ofVariant(CLAIMS, abc)) as unknown as GoldenClaim[])
    .map((claim) => ({ ...claim, held: held.get(claim.id) ?? 0, repeats: STABLE_REPEATS }));
}

/** Each claim, as judged with each of `ABC_VARIANTS`. */
function judgedWithEach(): GoldenClaim[][] {
  return groups(ABC_VARIANTS.flatMap(goldenClaims), (claim) => claim.id);
}

const misses = (claim: Claim): boolean => claim.verdict !== "reproduced";

const figureOf = (id: string): Figure => FIGURES.find((figure) => figure.id === id)!;

function scorecard(): Table {
  const sections = Object.entries({ ...SECTIONS, "All": PAPER_FIGURES })
    .filter(([, figures]) => figures.some((figure) => figure.claims));
  return ABC_VARIANTS.flatMap((abc) =>
    sections.map(([name, figures], index) => {
      const claims = goldenClaims(abc).filter((claim) => figures.includes(figureOf(claim.figure)));
      const counts = tally(claims);
      const cells = VERDICTS.map((verdict) => [capitalized(verdict), String(counts[verdict])]);
      return {
        "ABC": index === 0 ? VARIANT_NAMES[abc] : "",
        "Claims": name,
        "Count": String(claims.length),
        ...Object.fromEntries(cells),
        "Firm": String(claims.filter(isStable).length),
      };
    })
  );
}

function missCounts(): string {
  const all = judgedWithEach();
  const count = (asPrinted: boolean, asReleased: boolean): number =>
    all.filter(([paper, authors]) => misses(paper) === asPrinted && misses(authors) === asReleased)
      .length;
  return `Of the ${all.length} claims, ${count(true, true)} fall outside their bands with both ` +
    `variants. Only those can count against the paper. Another ${count(true, false)} miss only ` +
    `as printed, and ${count(false, true)} only with the authors' code.`;
}

function syntheticComparison(): Table {
  return rowsOf(SYNTHETIC_COMPARISON).map((row) => {
    const pair = (name: string, format: (value: number) => string): string =>
      ["synthetic", "recorded"].map((kind) => format(Number(row[`${kind}_${name}`]))).join(" / ");
    return {
      "Recording": `${row.recording}${row.source === "coarse" ? " (coarse)" : ""}`,
      "Scheme": String(row.scheme),
      "Mean (Mbit/s)": pair("mbps", (mbps) => mbps.toFixed(2)),
      "Utilization (%)": pair("utilization", (share) => percent(share)),
      "p95 packet delay (ms)": pair("p95_delay_ms", (ms) => ms.toFixed(0)),
      "In band": row.within_bands === "true" ? "yes" : "NO",
    };
  });
}

/** The claims that `keep` picks by their verdicts, with a row for each variant of ABC. */
function claimTable(keep: (verdicts: GoldenClaim[]) => boolean): Table {
  return judgedWithEach().filter(keep).flatMap((verdicts) =>
    verdicts.map(({ id, claim, paper, measured, verdict, held, repeats }, index) => ({
      "Id": index === 0 ? id : "",
      "Claim": index === 0 ? claim : "",
      "Paper": paper,
      "ABC": VARIANT_NAMES[ABC_VARIANTS[index]],
      "Ours": measured,
      "Verdict": verdict,
      "Held": `${held} of ${repeats}`,
    }))
  );
}

function tableOf(name: string, ids: readonly string[]): Table {
  switch (name) {
    case "scorecard":
      return scorecard();
    case "summary":
      return figureOf(name).table!(rowsOf(name)).map((row) =>
        Object.fromEntries(Object.entries(row).slice(0, 5))
      );
    case "fragile":
      return claimTable((verdicts) => !verdicts.some(misses) && verdicts.some(isUnstable));
    case "table":
      return figureOf(ids[0]).table!(rowsOf(ids[0]));
    case SYNTHETIC_COMPARISON:
      return syntheticComparison();
    default:
      return readGolden("lte", name);
  }
}

/** Prose on one line, which the formatter is told to leave so. */
function paragraph(text: string): string {
  return `<!-- deno-fmt-ignore -->\n${escapeMarkdown(text)}\n`;
}

function blockOf(name: string, ids: readonly string[]): string {
  if (name === "answer") {
    return paragraph(ids.map((id) => figureOf(id).answer!(rowsOf(id))).join(" "));
  }
  if (name === "misses") return paragraph(missCounts());
  if (name !== "finding") return toMarkdown(tableOf(name, ids));
  const { title, cause, claims } = FINDINGS[ids[0]];
  const missed = claimTable((verdicts) => claims.includes(verdicts[0].id) && verdicts.some(misses));
  return `### ${escapeMarkdown(title)}\n\n${paragraph(cause)}\n${toMarkdown(missed)}`;
}

/**
 * A doc with every marked block written afresh. After `table` comes a figure's
 * id, after `answer` those of one or more, and after `finding` a key of `FINDINGS`.
 */
export function refreshed(markdown: string): string {
  return markdown.replace(
    /(<!-- golden: ([^>]+?) -->\n).*?(<!-- \/golden -->)/gs,
    (_, open, words, close) => {
      const [name, ...ids] = words.split(/\s+/);
      return `${open}\n${blockOf(name, ids)}\n${close}`;
    },
  );
}

export function picturePath({ id }: Figure): string {
  return join(PROJECT_ROOT, "docs", `${id}.svg`);
}

export function picture({ id, title, chart, note }: Figure): Promise<Uint8Array> {
  const notes = present(describeSet({ name: "lte", kind: "recorded" }), note);
  const drawn = chart!(rowsOf(id), { runs: [], hidden: new Set() });
  return render(toSpec(drawn, { title, notes }), "svg");
}
