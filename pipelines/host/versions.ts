import config from "../../deno.json" with { type: "json" };
import manifest from "../../package.json" with { type: "json" };

const pinned = (name: "vega" | "vega-lite"): string => config.imports[name].split("@").at(-1)!;

/** What a result depends on, besides its inputs. */
export const VERSIONS = {
  "abcsim": manifest.version,
  "deno": Deno.version.deno,
  "vega": pinned("vega"),
  "vega-lite": pinned("vega-lite"),
};
