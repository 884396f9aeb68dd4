/** Loads the files of users' schemes that references name. */
import { resolve } from "node:path";
import { rethrow, within } from "../../core/input/errors.ts";
import type { Scheme } from "../../core/scheme.ts";
import { type CheckedConfig, configsOf, type SchemeFiles } from "./configs.ts";
import { isPath, parseRef } from "./grammar.ts";
import { loadUserScheme, type UserScheme } from "./user_scheme.ts";

/** Paths are relative to `folder`. A file that is named in two ways is loaded once. */
export async function loadSchemeFiles(
  names: readonly { name: string; where: string }[],
  folder: string,
): Promise<{ files: SchemeFiles; userSchemes: UserScheme[] }> {
  const byPath = new Map<string, UserScheme>();
  const files = new Map<string, Scheme>();
  for (const { name, where } of names.filter(({ name }) => isPath(name))) {
    const path = resolve(folder, name);
    const user = byPath.get(path) ?? await loadUserScheme(path).catch((e) => rethrow(where, e));
    byPath.set(path, user);
    files.set(name, user.scheme);
  }
  return { files, userSchemes: [...byPath.values()] };
}

/** The schemes that follow the flag `where`, for commands that run no experiment. */
export async function loadConfigs(
  texts: readonly string[],
  { folder, where }: { folder: string; where: string },
): Promise<{ configs: CheckedConfig[]; userSchemes: UserScheme[] }> {
  const refs = texts.map((given) => ({
    given,
    where,
    parsed: within(where, () => parseRef(given)),
  }));
  const names = refs.map(({ parsed: { name } }) => ({ name, where }));
  const { files, userSchemes } = await loadSchemeFiles(names, folder);
  return { configs: configsOf(refs, files), userSchemes };
}
