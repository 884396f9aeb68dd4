/** What tells the set-ups of one scheme apart, in words. */
import { unique } from "../tables/stats.ts";
import type { Setup } from "./plan.ts";
import { PATH_SETTINGS } from "./settings/table.ts";

/** A function that names a set-up's link, and then each other setting that varies among `setups`. */
export function placeNamer(setups: readonly Setup[]): (setup: Setup) => string {
  const varied = PATH_SETTINGS.filter((name) =>
    unique(setups.map(({ values }) => values[name])).length > 1
  );
  return ({ link, values }) => {
    const given = varied.filter((name) => values[name] !== undefined);
    return [link?.name ?? "scenario", ...given.map((name) => `${name}=${values[name]}`)].join(", ");
  };
}
