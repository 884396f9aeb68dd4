/**
 * A worker that bundles the page's two scripts and posts them. It uses esbuild's WebAssembly build,
 * because the native one would need permission to start a program.
 */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as esbuild from "esbuild-wasm/esm/browser.js";

const pathOf = (name: string): string => fileURLToPath(import.meta.resolve(name));

/** The file called `name` in the folder of `file`, or else in the nearest folder above. */
function nearest(name: string, file: string): string | undefined {
  const [folder, path] = [dirname(file), join(dirname(file), name)];
  return existsSync(path) ? path : folder === file ? undefined : nearest(name, folder);
}

/** Takes a package's ES module if it has one, so that its unused parts are left out. */
function fileOf(name: string, importer: string): string {
  const isOurs = /\.tsx?$/.test(importer);
  if (isOurs && name.startsWith(".")) return resolve(dirname(importer), name);
  const file = isOurs ? pathOf(name) : createRequire(importer).resolve(name);
  const manifest = name.startsWith(".") ? undefined : nearest("package.json", file);
  const module = manifest && JSON.parse(readFileSync(manifest, "utf8")).module;
  return module ? resolve(dirname(manifest!), module) : file;
}

const files: string[] = [];
const wasmModule = await WebAssembly.compile(readFileSync(pathOf("esbuild-wasm/esbuild.wasm")));
await esbuild.initialize({ wasmModule, worker: false });
const { outputFiles: [page, worker] } = await esbuild.build({
  entryPoints: { page: pathOf("../ui/main.tsx"), worker: pathOf("../run/worker.ts") },
  outdir: "/",
  bundle: true,
  minify: true,
  write: false,
  logLevel: "error",
  jsx: "automatic",
  jsxImportSource: "preact",
  // In WebAssembly, esbuild cannot read the disk by itself.
  plugins: [{
    name: "disk",
    setup(build): void {
      // What the library imports on first use needs a disk, and is of no use in a page.
      build.onResolve(
        { filter: /./ },
        ({ path, importer, kind }) =>
          kind === "dynamic-import"
            ? { external: true }
            : { path: importer ? fileOf(path, importer) : path, namespace: "disk" },
      );
      build.onLoad({ filter: /./ }, ({ path }) => {
        files.push(path);
        const loader = extname(path).replace(/\.[cm]?/, "") as esbuild.Loader;
        return { contents: readFileSync(path), loader };
      });
    },
  }],
});
const paths = new Set(files.flatMap((file) => nearest("LICENSE", file) ?? []));
const licences = [...new Set([...paths].map((path) => readFileSync(path, "utf8")))].sort();
const notice = `/*\n${licences.join("\n\n").replaceAll("*/", "* /")}*/\n`;
(self as unknown as Worker).postMessage({ page: notice + page.text, worker: worker.text });
