/**
 * Joins a module and all that it imports into one script. Sucrase turns each into CommonJS in a
 * tenth of the time that a bundler in WebAssembly takes, and a native one would be a program to start.
 */
import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { PROJECT_ROOT } from "../../pipelines/run/cache.ts";

/** Sucrase takes a while to load, so it is loaded only if there is something to bundle. */
const sucrase = (): typeof import("sucrase") =>
  createRequire(import.meta.url)(fileURLToPath(import.meta.resolve("sucrase")));

/** It also finds what a package's comments quote, which names no file and is passed over. */
const REQUIRE = /\brequire\(['"]([\w@.:/-]+)['"]\)/g;

const LOADER = `const loaded = [];
function load(id) {
  if (loaded[id]) return loaded[id].exports;
  const [ids, body] = modules[id];
  const module = loaded[id] = { exports: {} };
  body.call(module.exports, module, module.exports, (name) => load(ids[name]));
  return module.exports;
}
load(0);`;

const isOurs = (file: string): boolean => /\.tsx?$/.test(file);

/**
 * Of a package, its CommonJS build if it has one. That needs no converting, which is as well, since
 * Sucrase mistakes a `var` in a loop for an import of the same name, and minified code has such.
 */
function fileOf(name: string, importer: string): string | undefined {
  if (isOurs(importer) && name.startsWith(".")) return resolve(dirname(importer), name);
  const from = isOurs(importer) ? fileURLToPath(import.meta.resolve(name)) : importer;
  try {
    return createRequire(from).resolve(name);
  } catch {
    return isOurs(importer) ? from : undefined;
  }
}

function commonJsOf(file: string): string {
  const text = readFileSync(file, "utf8").replace(/^\/\/# sourceMappingURL=.*$/m, "");
  if (file.endsWith(".json")) return `module.exports = ${text}`;
  if (!isOurs(file) && /\bexports\b/.test(text)) return text;
  return sucrase().transform(text.replaceAll("import.meta.url", '""'), {
    transforms: isOurs(file)
      ? ["imports", "typescript", ...file.endsWith(".tsx") ? ["jsx" as const] : []]
      : ["imports"],
    disableESTransforms: true,
    // What the library loads on first use reads the disk, and is of no use in a page.
    preserveDynamicImport: true,
    jsxRuntime: "automatic",
    jsxImportSource: config.compilerOptions.jsxImportSource,
    production: true,
  }).code;
}

/** The licence of the package that holds `file`. */
function licenceOf(file: string): string | undefined {
  for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
    const licence = join(folder, "LICENSE");
    if (existsSync(licence)) return readFileSync(licence, "utf8");
  }
  return undefined;
}

/** `entry` is relative to the project. The script names no path of this machine. */
export function bundle(entry: string): string {
  const files = [join(PROJECT_ROOT, entry)];
  const modules: string[] = [];
  for (const file of files) {
    const code = commonJsOf(file);
    const ids: Record<string, number> = {};
    for (const [, name] of code.matchAll(REQUIRE)) {
      if (isBuiltin(name)) throw new Error(`${file} imports ${name}, which no page has`);
      const imported = fileOf(name, file);
      if (imported === undefined) continue;
      if (!files.includes(imported)) files.push(imported);
      ids[name] = files.indexOf(imported);
    }
    modules.push(`[${JSON.stringify(ids)}, function (module, exports, require) {${code}\n}]`);
  }
  const licences = [...new Set(files.map(licenceOf))].join("\n\n").replaceAll("*/", "* /");
  return `/*\n${licences}*/\n(() => {\nconst modules = [${modules.join(",\n")}];\n${LOADER}\n})();`;
}
