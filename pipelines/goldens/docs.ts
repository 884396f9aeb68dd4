/**
 * The docs' measured figures. Each stands between `<!-- golden: NAME -->` and `<!-- /golden -->`,
 * and is written from the goldens of the `lte` set.
 */
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { toSpec } from "../charts/spec.ts";
import { type Claim, tally, VERDICTS } from "../claims/claims.ts";
import type { Row } from "../tables/csv.ts";
import { FIGURES, SECTIONS } from "../figures/index.ts";
import { render } from "../charts/render/render.ts";
import { PROJECT_ROOT } from "../run/cache.ts";
import { percent } from "../studies/study.ts";
import { type Table, toMarkdown } from "../tables/tables.ts";
import { readGolden, STAND_INS } from "./files.ts";
import { describeSet } from "../traces/sets.ts";

export const README_PICTURE = join(PROJECT_ROOT, "docs", "fig7.svg");
const README_WIDTH_PX = 960;

export function docPaths(): string[] {
  const docs = readdirSync(join(PROJECT_ROOT, "docs"), { recursive: true, encoding: "utf8" });
  return [
    "README.md",
    ...docs.filter((name) => name.endsWith(".md")).map((name) => join("docs", name)),
  ]
    .map((name) => join(PROJECT_ROOT, name));
}

/** A golden with its numbers as numbers. */
function rowsOf(name: string): Row[] {
  const cell = (text: string): Row[string] =>
    text === "" ? null : Number.isFinite(Number(text)) ? Number(text) : text;
  return readGolden("lte", name).map((row) =>
    Object.fromEntries(Object.entries(row).map(([key, text]) => [key, cell(text)]))
  );
}

export function goldenClaims(): (Claim & { figure: string })[] {
  return readGolden("lte", "claims") as unknown as (Claim & { figure: string })[];
}

const figureOf = (id: string): typeof FIGURES[number] =>
  FIGURES.find((figure) => figure.id === id)!;

function scorecard(): Table {
  return Object.entries({ ...SECTIONS, "All": FIGURES }).map(([name, figures]) => {
    const claims = goldenClaims().filter((claim) => figures.includes(figureOf(claim.figure)));
    const counts = tally(claims);
    const cells = VERDICTS.map((
      verdict,
    ) => [verdict[0].toUpperCase() + verdict.slice(1), String(counts[verdict])]);
    return { "Claims": name, "Count": String(claims.length), ...Object.fromEntries(cells) };
  });
}

function standIns(): Table {
  return rowsOf(STAND_INS).map((row) => {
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

function tableOf(name: string, ids: readonly string[]): Table {
  switch (name) {
    case "scorecard":
      return scorecard();
    case "summary":
      return figureOf(name).table!(rowsOf(name)).map((row) =>
        Object.fromEntries(Object.entries(row).slice(0, 5))
      );
    case "claims":
      return ids.map((id) => {
        const { claim, paper, measured, verdict } = goldenClaims().find((each) => each.id === id)!;
        return { "Id": id, "Claim": claim, "Paper": paper, "Ours": measured, "Verdict": verdict };
      });
    case STAND_INS:
      return standIns();
    default:
      return readGolden("lte", name);
  }
}

/** A doc with every marked block written afresh. `claims` takes the ids of its claims after it. */
export function refreshed(markdown: string): string {
  return markdown.replace(
    /(<!-- golden: ([^>]+?) -->\n).*?(<!-- \/golden -->)/gs,
    (_, open, words, close) => {
      const [name, ...ids] = words.split(/\s+/);
      return `${open}\n${toMarkdown(tableOf(name, ids))}\n${close}`;
    },
  );
}

/** Figure 7 with its panels side by side. */
export function readmePicture(): Promise<Uint8Array> {
  const { title, chart } = figureOf("fig7");
  const { rows, ...rest } = chart!(rowsOf("fig7"));
  const notes = [describeSet({ name: "lte", kind: "recorded" })];
  return render(
    toSpec({ ...rest, rows: [rows.flat()], widthPx: README_WIDTH_PX }, { title, notes }),
    "svg",
  );
}
