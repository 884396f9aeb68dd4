/** A scheme in a file of the user's: its default export. */
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, messageOf, unknownName } from "../../core/errors.ts";
import { allows } from "../../core/params.ts";
import type { Scheme } from "../../core/scheme.ts";
import { sourcesOf } from "./sources.ts";

export interface UserScheme {
  /** Absolute. */
  readonly path: string;
  readonly scheme: Scheme;
  /** Covers the file and the local files that it imports. */
  readonly codeDigest: string;
}

const FUNCTIONS = ["controller", "transport", "echo", "queue"] as const;
const KEYS = ["id", "label", "about", "params", ...FUNCTIONS];

/** What is wrong with a scheme, if anything. */
function flawOf(scheme: Scheme): string | undefined {
  if (typeof scheme !== "object" || scheme === null) {
    return "its default export must be a scheme: an object with `id` and `controller`";
  }
  const stray = Object.keys(scheme).find((key) => !KEYS.includes(key));
  if (stray) return unknownName("key", stray, KEYS);
  if (
    typeof scheme.id !== "string" || !/^[a-z][a-z0-9-]*$/.test(scheme.id) || scheme.id === "all"
  ) {
    return "`id` must be lower-case letters, digits and hyphens, and not `all`";
  }
  if (typeof (scheme.label ?? "") !== "string") return "`label` must be text";
  const broken = FUNCTIONS.find((name) =>
    typeof scheme[name] !== "function" && (name === "controller" || scheme[name] !== undefined)
  );
  if (broken) return `\`${broken}\` must be a function`;
  for (const [name, spec] of Object.entries(scheme.params ?? {})) {
    const typed = ["number", "boolean", "string"].includes(typeof spec?.default);
    if (!typed || !allows(spec, spec.default)) {
      return `parameter ${name} needs a valid default, as in \`${name}: { default: 1 }\``;
    }
  }
  return undefined;
}

/** Imports the file at an absolute path, and checks its shape. */
export async function importScheme(path: string): Promise<Scheme> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file`);
  let scheme: Scheme;
  try {
    scheme = (await import(pathToFileURL(path).href)).default;
  } catch (error) {
    const [first, ...rest] = messageOf(error).split("\n");
    const place = /(?<=at )file:\S+/.exec(rest.join("\n")) ?? "";
    throw new InputError(`${path}: cannot load: ${first}${place && ` at ${place}`}`);
  }
  const flaw = flawOf(scheme);
  if (flaw) throw new InputError(`${path}: ${flaw}`);
  return scheme;
}

export async function loadUserScheme(path: string): Promise<UserScheme> {
  const scheme = await importScheme(path);
  return { path, scheme, codeDigest: sourcesOf(path).codeDigest };
}
