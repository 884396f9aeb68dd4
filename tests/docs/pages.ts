/** The parts of the manual that are made by the program. */
import { symlinkSync } from "node:fs";
import { RECORDED } from "../../bench/recorded.ts";
import { SETTINGS } from "../../pipelines/experiments/settings/table.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { toMarkdown } from "../../pipelines/tables/tables.ts";
import { ROOT, scratch, succeeds, TEST_CACHE } from "../support/cli.ts";

export const COMMANDS = `${ROOT}docs/commands.md`;
export const PERFORMANCE = `${ROOT}docs/performance.md`;
export const RECIPES = `${ROOT}docs/recipes.md`;

export function withSettings(page) {
  const rows = Object.entries(SETTINGS).map(([name, setting]) => ({
    Flag: `´--${name} ${setting.argument.toUpperCase()}´`,
    Key: `´${setting.key}´`.replaceAll("_", "¯"),
    Default: String(setting.default ?? ""),
    Meaning: setting.help[0].toUpperCase() + setting.help.slice(1),
  }));
  // The stand-ins keep code spans from being escaped as text.
  const table = toMarkdown(rows).replaceAll("´", "`").replaceAll("¯", "_");
  return page.replace(/(?<=<!-- settings -->\n)[^]*?(?=<!-- end -->)/, () => `\n${table}\n`);
}

/** The benchmark's recorded ranges, except for those of single schemes. */
export function withRanges(page) {
  const rows = RECORDED.filter(({ measure }) => !measure.startsWith("time of a 140 s run"))
    .map(({ measure, low, high, worse, margin }) => ({
      Ratio: measure,
      Recorded: low === high ? low : `${low}–${high}`,
      Worse: worse,
      Margin: `${margin}×`,
    }));
  return page.replace(
    /(?<=<!-- bench -->\n)[^]*?(?=<!-- end -->)/,
    () => `\n${toMarkdown(rows)}\n`,
  );
}

/** The page cut before each recipe. */
export function recipesIn(page) {
  return page.split(/^(?=## )/m);
}

/** The columns of `shown`'s header, at the times that begin its rows. */
function excerpt(shown, rows) {
  const [header, ...lines] = shown.trim().split("\n").map((line) => line.split(","));
  const picked = lines.map(([time]) => rows.find((row) => row.time_s === time));
  return [header, ...picked.map((row) => header.map((column) => row[column]))].join("\n") + "\n";
}

/** Runs a recipe's command, and gives the recipe with what it printed and wrote. */
export async function rerun(recipe) {
  const command = /^```sh\ndeno task ([^`]*)```/m.exec(recipe)?.[1];
  if (!command) return recipe;
  const cwd = scratch();
  symlinkSync(`${ROOT}examples`, `${cwd}/examples`);
  const args = command.replaceAll("\\\n", " ").trim().split(/\s+/);
  const printed = await succeeds(args, { cwd, env: { ABCSIM_CACHE: TEST_CACHE } });
  const series = () =>
    fromCsv(Deno.readTextFileSync(`${cwd}/${args[args.indexOf("--series") + 1]}`));
  return recipe.replace(/(?<=^```text\n)[^`]*/m, () => printed)
    .replace(/(?<=^```csv\n)[^`]*/m, (shown) => excerpt(shown, series()));
}
