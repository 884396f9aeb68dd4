/** The rules on who may import whom. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { ROOT } from "./support/cli.ts";

const FOLDERS = ["core", "pipelines", "playground", "validation", "cli", "bench"];
const FILES = [
  "mod.ts",
  ...FOLDERS.flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name))
      .map((name) => join(folder, name))
  ),
];
const TEXTS = new Map(FILES.map((file) => [file, Deno.readTextFileSync(ROOT + file)]));

const ANY_IMPORT = /(?:from |import\()"([^"\s]+)"/g;
/** Those that load with the file: not those of types alone, nor dynamic ones. */
const LOADED_IMPORT = /^(?:import|export) (?!type )[^;]*? from "([^"]+)"/gm;

/** Files by their paths in the project, and packages by their names. */
function importsOf(file, pattern = ANY_IMPORT) {
  return [...(TEXTS.get(file) ?? "").matchAll(pattern)]
    .map(([, name]) => name.startsWith(".") ? join(dirname(file), name) : name);
}

function loadedBy(entry) {
  const found = new Set([entry]);
  for (const file of found) importsOf(file, LOADED_IMPORT).forEach((name) => found.add(name));
  return [...found];
}

/** Each line of `layers` names parts of `folder`, which may import only those of earlier lines. */
function assertLayers(folder, layers) {
  const partOf = (file) => file.slice(folder.length).split(/[/.]/)[0];
  const layerOf = (file) => layers.findIndex((line) => line.split(" ").includes(partOf(file)));
  for (const file of FILES.filter((file) => file.startsWith(folder))) {
    assert.ok(layerOf(file) >= 0, `${file} is in no layer`);
    for (const target of importsOf(file).filter((name) => name.startsWith(folder))) {
      const isAllowed = partOf(target) === partOf(file) || layerOf(target) < layerOf(file);
      assert.ok(isAllowed, `${file} imports ${target}`);
    }
  }
}

Deno.test("no file imports itself through others, not even for a type", () => {
  const cleared = new Set();
  const visit = (file, chain) => {
    assert.ok(!chain.includes(file), [...chain, file].join(" > "));
    if (cleared.has(file)) return;
    for (const target of importsOf(file)) visit(target, [...chain, file]);
    cleared.add(file);
  };
  for (const file of FILES) visit(file, []);
});

Deno.test("core imports only itself and does no I/O, and pipelines import nothing above them", () => {
  for (const [file, text] of TEXTS) {
    const imports = importsOf(file);
    if (file.startsWith("core/")) {
      assert.deepEqual(imports.filter((name) => !name.startsWith("core/")), [], file);
      assert.doesNotMatch(text, /\bDeno\.|Math\.random|Date\.now/, file);
    } else if (file.startsWith("pipelines/")) {
      assert.deepEqual(imports.filter((name) => /^(cli|playground|bench)\//.test(name)), [], file);
    }
  }
});

Deno.test("the folders of pipelines, and those of the trace readers, are layers", () => {
  assertLayers("pipelines/", [
    "claims tables host",
    "traces run",
    "charts",
    "experiments",
    "figures",
    "report studies",
    "goldens",
  ]);
  assertLayers("pipelines/traces/", [
    "types text",
    "tables",
    "layouts",
    "read bytes describe",
    "sets",
  ]);
});

Deno.test("the playground needs nothing that a browser lacks, and no YAML", () => {
  const loaded = ["playground/ui/main.tsx", "playground/run/worker.ts"].flatMap(loadedBy);
  assert.ok(loaded.includes("core/simulate.ts") && loaded.includes("preact/hooks"));
  assert.deepEqual(loaded.filter((name) => /^node:|^yaml$/.test(name)), []);
  assert.deepEqual(loaded.filter((name) => /\bDeno\./.test(TEXTS.get(name))), []);
});

Deno.test("the library and a Slurm task load no npm package", () => {
  for (const entry of ["mod.ts", "pipelines/experiments/slurm/task.ts"]) {
    const loaded = loadedBy(entry);
    assert.ok(loaded.includes("core/simulate.ts"));
    assert.deepEqual(loaded.filter((name) => !/^node:/.test(name) && !existsSync(ROOT + name)), []);
  }
});

Deno.test("each folder of tests mirrors one of the source", () => {
  const folders = readdirSync(`${ROOT}tests`, { recursive: true })
    .filter((name) => name.endsWith("_test.ts")).map(dirname);
  const isOwn = (folder) => /^(system|released)$/.test(folder);
  assert.deepEqual(folders.filter((folder) => !isOwn(folder) && !existsSync(ROOT + folder)), []);
});
