/** Rewrites the generated tables and what the recipes print: `deno run -A tests/docs/remake.ts`. */
import {
  COMMANDS,
  PERFORMANCE,
  RECIPES,
  recipesIn,
  rerun,
  withRanges,
  withSettings,
} from "./pages.ts";

Deno.writeTextFileSync(COMMANDS, withSettings(Deno.readTextFileSync(COMMANDS)));
Deno.writeTextFileSync(PERFORMANCE, withRanges(Deno.readTextFileSync(PERFORMANCE)));
const recipes = await Promise.all(recipesIn(Deno.readTextFileSync(RECIPES)).map(rerun));
Deno.writeTextFileSync(RECIPES, recipes.join(""));
