/** Runs the command line as a user would, in folders of the test's own. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

const folders = [];
addEventListener("unload", () => {
  for (const folder of folders) Deno.removeSync(folder, { recursive: true });
});

/** A new folder holding `files`, removed when the test file ends. */
export function scratch(files = {}) {
  const folder = Deno.makeTempDirSync({ prefix: "abcsim-test-" });
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) {
    Deno.mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    Deno.writeTextFileSync(`${folder}/${name}`, text);
  }
  return folder;
}

/**
 * A value for ABCSIM_CACHE that the slow tests share, and keep between runs. Its keys cover the
 * source, so it is safe. `.ci/run` names an empty folder.
 */
export const TEST_CACHE = Deno.env.get("ABCSIM_TEST_CACHE") || `${ROOT}.cache/tests`;

/** Starts the command. Its cache is `cwd/.cache` unless `env` says otherwise. */
export function start(args, { cwd = scratch(), env = {}, root = ROOT } = {}) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--config", `${root}deno.json`, `${root}cli/main.ts`, ...args],
    cwd,
    env: { INIT_CWD: cwd, ABCSIM_CACHE: `${cwd}/.cache`, ABCSIM_TRACES: "", NO_COLOR: "1", ...env },
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

export async function abcsim(args, options = {}) {
  const { code, stdout, stderr } = await start(args, options).output();
  const text = (bytes) => new TextDecoder().decode(bytes);
  return { code, stdout: text(stdout), stderr: text(stderr) };
}

/** The text of each file under `folder`, by its path. */
export function contents(folder) {
  const names = readdirSync(folder, { recursive: true }).sort().filter((name) =>
    statSync(`${folder}/${name}`).isFile()
  );
  return Object.fromEntries(
    names.map((name) => [name, readFileSync(`${folder}/${name}`, "latin1")]),
  );
}

/** Runs the command and returns its standard output; it must succeed. */
export async function succeeds(args, options) {
  const { code, stdout, stderr } = await abcsim(args, options);
  assert.equal(code, 0, stderr);
  return stdout;
}

/** A Mahimahi trace of 3 s that alternates between 1.2 and 3 Mbit/s. */
export const SMALL_TRACE =
  Array.from({ length: 3000 }, (_, i) => i + 1).filter((ms) =>
    ms % (ms % 1000 < 500 ? 10 : 4) === 0
  ).join("\n") + "\n";
