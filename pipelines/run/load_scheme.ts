/** Loading a scheme's file into a program of the user's, where "abcsim" may be an unknown name. */
import { registerHooks } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Scheme } from "../../core/scheme.ts";
import { importScheme } from "./user_scheme.ts";

const ROOT = new URL("../../", import.meta.url).href;
const OWN = ["mod.ts", "core/", "pipelines/"].map((path) => ROOT + path);

export async function loadScheme(file: string | URL): Promise<Scheme> {
  const hooks = registerHooks({
    resolve: (name, context, next) =>
      name === "abcsim" ? { url: ROOT + "mod.ts", shortCircuit: true } : next(name, context),
    // Deno asks `resolve` only about the imports of a module whose format `load` has given.
    load: (url, context, next) => {
      const isUsers = /^file:.*\.m?[jt]s$/.test(url) && !OWN.some((own) => url.startsWith(own));
      const loaded = next(url, context);
      return isUsers ? { ...loaded, format: "module", shortCircuit: true } : loaded;
    },
  });
  try {
    return await importScheme(file instanceof URL ? fileURLToPath(file) : resolve(file)) as Scheme;
  } finally {
    hooks.deregister();
  }
}
