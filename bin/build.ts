/**
 * Writes `dist/`: `mod.ts` and all that it imports, as JavaScript with declarations. Neither Node
 * nor Deno runs TypeScript from `node_modules`. npm starts this whenever it packs abcsim.
 *
 * Each source file gives one file of JavaScript, because `core/simulate.ts` tells a user's code
 * from ours by the file. JSON and npm packages are copied into the file that imports them.
 */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild-wasm/esm/browser.js";
import ts from "typescript";
import { removeStrayLink } from "./stray_link.ts";

const pathOf = (name: string): string => fileURLToPath(import.meta.resolve(name));

const [ROOT, DIST, ENTRY, SHIMS] = ["../", "../dist", "../mod.ts", "./shims.ts"].map(pathOf);

/** esbuild names each source by its path, which differs from one machine to the next. */
const SOURCE_COMMENT = /^\/\/ .*\.(ts|json|[cm]?js)\n/gm;

const asJs = (name: string): string => name.replace(/\.ts$/, ".js");

/** The text of each built file, by its path under `dist/`. */
type Files = Map<string, string>;

/** The declarations of `mod.ts`, and of the files that those mention. */
function declarations(program: ts.Program): Files {
  const files: Files = new Map();
  const sources = new Set([ENTRY]);
  for (const source of sources) {
    const keep = (_: string, text: string): void => {
      const linked = text.replace(/(?<=from "|import\(")\.[^"]*\.ts(?=")/g, (name) => {
        sources.add(resolve(dirname(source), name));
        return asJs(name);
      });
      files.set(relative(ROOT, source).replace(/ts$/, "d.ts"), linked);
    };
    const { diagnostics } = program.emit(program.getSourceFile(source), keep);
    if (diagnostics.length > 0) {
      throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
    }
  }
  return files;
}

/** The licence of the npm package that holds `file`. */
function licenceOf(file: string): string {
  const [folder, path] = [dirname(file), join(dirname(file), "LICENSE")];
  const isTop = existsSync(join(folder, "package.json"));
  return isTop ? readFileSync(path, "utf8") : licenceOf(folder);
}

/** The JavaScript of `sources`, and the licences of the packages in it. */
async function scripts(sources: string[]): Promise<Files> {
  const licences = new Set<string>();
  const fileOf = (name: string, importer: string): string => {
    if (!importer.endsWith(".ts")) return createRequire(importer).resolve(name);
    if (name.startsWith(".")) return resolve(dirname(importer), name);
    const file = pathOf(name.replace(/^npm:(.+)@.*/, "$1"));
    licences.add(`${name}\n\n${licenceOf(file)}`);
    return file;
  };
  // In WebAssembly, esbuild cannot read the disk by itself.
  const disk: esbuild.Plugin = {
    name: "disk",
    setup(build): void {
      build.onResolve({ filter: /./ }, ({ path, importer, kind }) => {
        if (kind !== "entry-point" && /^node:|\.ts$/.test(path)) {
          return { path: asJs(path), external: true };
        }
        return { path: kind === "entry-point" ? path : fileOf(path, importer) };
      });
      build.onLoad({ filter: /./ }, ({ path }) => ({
        contents: readFileSync(path),
        loader: extname(path).replace(/\.[cm]?/, "") as esbuild.Loader,
      }));
    },
  };
  const wasmModule = await WebAssembly.compile(readFileSync(pathOf("esbuild-wasm/esbuild.wasm")));
  await esbuild.initialize({ wasmModule, worker: false });
  const { outputFiles } = await esbuild.build({
    entryPoints: sources.map((path) => ({ in: path, out: relative(ROOT, path).slice(0, -3) })),
    inject: [SHIMS],
    outdir: "/",
    bundle: true,
    format: "esm",
    target: "node20",
    write: false,
    logLevel: "error",
    plugins: [disk],
  });
  await esbuild.stop();
  const files: Files = new Map(
    outputFiles.map(({ path, text }) => [path, text.replace(SOURCE_COMMENT, "")]),
  );
  return files.set("LICENSES.txt", [...licences].sort().join("\n\n"));
}

removeStrayLink(ROOT);

// `deno check` checks the types. Here they are only written out.
const program = ts.createProgram([ENTRY], {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  allowImportingTsExtensions: true,
  strict: true,
  noCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
});
const sources = program.getSourceFiles().map(({ fileName }) => resolve(fileName))
  .filter((path) => /(?<!\.d)\.ts$/.test(path));
const files = [...declarations(program), ...await scripts(sources)];

rmSync(DIST, { recursive: true, force: true });
for (const [name, text] of files) {
  mkdirSync(dirname(join(DIST, name)), { recursive: true });
  writeFileSync(join(DIST, name), text);
}
