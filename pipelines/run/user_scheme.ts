/** A scheme or a queue in a file of the user's: its default export. */
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "../../core/input/errors.ts";
import type { Definition } from "../../core/scheme.ts";
import { flawOf } from "./scheme_shape.ts";
import { sourcesOf } from "./sources.ts";

export interface UserScheme {
  /** Absolute. */
  readonly path: string;
  readonly scheme: Definition;
  /** Covers the file and the local files that it imports. */
  readonly codeDigest: string;
}

/** Imports the file at an absolute path, and checks its shape. */
export async function importScheme(path: string): Promise<Definition> {
  if (!existsSync(path)) throw new InputError(`${path}: no such file`);
  let scheme: Definition;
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
