/** Loading a scheme's file into a program of the user's, where "abcsim" may be an unknown name. */
import { existsSync } from "node:fs";
import modules from "node:module";
import { extname, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../../core/input/errors.ts";
import type { Scheme } from "../../core/scheme.ts";
import { importScheme } from "./user_scheme.ts";

const ROOT = new URL("../../", import.meta.url).href;
/** `mod.ts`, or `mod.js` in the library that is built for npm. */
const LIBRARY = `${ROOT}mod${extname(import.meta.url)}`;
const OWN = [LIBRARY, `${ROOT}core/`, `${ROOT}pipelines/`];

type Hooks = Parameters<typeof modules.registerHooks>[0];

const resolveHook: Hooks["resolve"] = (name, context, next) =>
  name === "abcsim" ? { url: LIBRARY, shortCircuit: true } : next(name, context);

/** Deno asks `resolve` only about the imports of a module whose format `load` has given. */
const loadHook: Hooks["load"] = (url, context, next) => {
  const isUsers = /^file:.*\.m?[jt]s$/.test(url) && !OWN.some((own) => url.startsWith(own));
  // A package's JavaScript may be CommonJS, and finds "abcsim" by itself.
  const isInPackage = /\/node_modules\/.*\.js$/.test(url);
  const loaded = next(url, context);
  return isUsers && !isInPackage ? { ...loaded, format: "module", shortCircuit: true } : loaded;
};

/** What to say if Node itself, and not the file, is why an import failed. */
function limitOfNode({ code, message }: NodeJS.ErrnoException): string | undefined {
  const node = `Node ${process.versions.node}`;
  if (code === "ERR_UNKNOWN_FILE_EXTENSION" && /"\.[cm]?ts"/.test(message)) {
    return `${node} cannot import TypeScript; write the scheme in JavaScript, or start your ` +
      "program with `abcsim run`";
  }
  if (code === "ERR_MODULE_NOT_FOUND" && message.includes("package 'abcsim'")) {
    return `${node} finds "abcsim" only in a project that has installed it; move the file into yours`;
  }
  return undefined;
}

export async function loadScheme(file: string | URL): Promise<Scheme> {
  const path = file instanceof URL ? fileURLToPath(file) : resolve(file);
  const isDeno = "deno" in process.versions;
  // Node has these hooks from 22.15 on.
  const hooks = modules.registerHooks?.({
    resolve: resolveHook,
    ...(isDeno && { load: loadHook }),
  });
  try {
    if (!isDeno && existsSync(path)) {
      // `importScheme` meets any other failure again, and reports it.
      const limit = await import(pathToFileURL(path).href).then(
        () => undefined,
        (error) => limitOfNode(Object(error)),
      );
      if (limit) throw new InputError(`${path}: cannot load: ${limit}`);
    }
    return await importScheme(path) as Scheme;
  } finally {
    hooks?.deregister();
  }
}
