/** Rewrites the table of settings and what the recipes print: `deno run -A tests/docs/remake.ts`. */
import { COMMANDS, RECIPES, recipesIn, rerun, withSettings } from "./pages.ts";

Deno.writeTextFileSync(COMMANDS, withSettings(Deno.readTextFileSync(COMMANDS)));
const recipes = await Promise.all(recipesIn(Deno.readTextFileSync(RECIPES)).map(rerun));
Deno.writeTextFileSync(RECIPES, recipes.join(""));
