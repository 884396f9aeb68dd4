/**
 * Notes what the code in a worker takes from outside. It looks for honest dependence, and is no
 * sandbox.
 */
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../core/input/errors.ts";
import type { Definition } from "../../core/scheme.ts";
import { type Input, type Needs, stateOf } from "./needs.ts";
import type { SchemeFile } from "./protocol.ts";
import { sourcesOf } from "./sources.ts";
import { importScheme } from "./user_scheme.ts";

const FILE_READERS = ["readFile", "readFileSync", "readTextFile", "readTextFileSync"];
/** The members of `Deno` that tell a scheme nothing which the key does not cover. */
const HARMLESS = /^(build|version|errors|inspect|internal|noColor|stdout|stderr|env|cwd)$/;
/** The globals that lead outside, apart from `Deno` and `Math.random`. */
const GLOBALS = [
  ["process", "navigator", "Date", "performance", "Temporal", "crypto"],
  ["fetch", "WebSocket", "EventSource", "caches", "Worker", "BroadcastChannel"],
].flat();

/** Calls `see` with the arguments before each call of a function. */
function onCall(owner: object, name: string, see: (...args: unknown[]) => void): void {
  const original = Reflect.get(owner, name);
  Reflect.set(owner, name, (...args: unknown[]) => {
    see(...args);
    return original.apply(owner, args);
  });
}

/** Calls `see` whenever a property is read. */
function onRead(owner: object, name: string, see: () => void): void {
  const original = Object.getOwnPropertyDescriptor(owner, name);
  if (!original?.configurable) return;
  Object.defineProperty(owner, name, {
    get: () => (see(), original.get ? original.get.call(owner) : original.value),
    set: (value) => Object.defineProperty(owner, name, { value, writable: true }),
  });
}

/** Deno loads parts of itself on demand, and they take copies of the globals. */
function isDenoCalling(): boolean {
  const frames = new Error().stack?.split("\n").slice(1) ?? [];
  return /[ (](ext|node):/.test(frames.find((frame) => !frame.includes(import.meta.url)) ?? "");
}

/**
 * Watches this thread from now on. The needs only grow, since a scheme may keep what it read for
 * the runs that follow.
 */
function watchInputs(): () => Needs {
  const inputs: Record<Input, string> = {};
  let unfollowed: string | undefined;
  let checking = false;
  const lose = (what: string): void => {
    if (!checking && !unfollowed && !isDenoCalling()) unfollowed = what;
  };
  const follow = (input: Input): void => {
    if (checking) return;
    checking = true;
    const state = stateOf(input);
    checking = false;
    if (state === undefined || (inputs[input] ??= state) !== state) unfollowed ??= input;
  };

  for (const name of Object.keys(Deno)) {
    if (FILE_READERS.includes(name)) {
      onCall(Deno, name, (path) => {
        // A path may have been made absolute by means that are not watched.
        follow("cwd:");
        follow(`file:${path instanceof URL ? fileURLToPath(path) : path}`);
      });
    } else if (!HARMLESS.test(name)) onRead(Deno, name, () => lose(`Deno.${name}`));
  }
  onCall(Deno, "cwd", () => follow("cwd:"));
  for (const name of Object.keys(Deno.env)) {
    const reads = name === "get" || name === "has";
    onCall(Deno.env, name, (key) => reads ? follow(`env:${key}`) : lose(`Deno.env.${name}`));
  }
  for (const name of GLOBALS) onRead(globalThis, name, () => lose(name));
  onCall(Math, "random", () => lose("Math.random"));
  return () => ({ inputs, unfollowed });
}

/** Imports users' schemes into this thread, and tells from then on what they have needed. */
export async function importWatched(
  files: readonly SchemeFile[],
): Promise<{ schemes: Definition[]; needs(): Needs }> {
  let inCode: string | undefined;
  for (const { path, codeDigest } of files) {
    const sources = sourcesOf(path);
    if (sources.codeDigest !== codeDigest) {
      throw new InputError(`${path}: its code changed after the command began; run it again`);
    }
    inCode ??= sources.unfollowed;
  }
  const seen = watchInputs();
  const schemes = await Promise.all(files.map(({ path }) => importScheme(path)));
  const names = files.map(({ path }) => basename(path)).join(" or ");
  const needs = (): Needs => {
    const { inputs, unfollowed = inCode } = seen();
    return { inputs, unfollowed: unfollowed && `${names} uses ${unfollowed}` };
  };
  return { schemes, needs };
}
