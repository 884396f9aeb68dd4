/** The parts of the manual that are made by the program. */
import { symlinkSync } from "node:fs";
import { SETTINGS } from "../../pipelines/experiments/settings/table.ts";
import { fromCsv } from "../../pipelines/tables/csv.ts";
import { toMarkdown } from "../../pipelines/tables/tables.ts";
import { ROOT, scratch, succeeds } from "../support/cli.ts";

export const COMMANDS = `${ROOT}docs/commands.md`;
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
  const printed = await succeeds(args, { cwd });
  const series = () =>
    fromCsv(Deno.readTextFileSync(`${cwd}/${args[args.indexOf("--series") + 1]}`));
  return recipe.replace(/(?<=^```text\n)[^`]*/m, () => printed)
    .replace(/(?<=^```csv\n)[^`]*/m, (shown) => excerpt(shown, series()));
}
