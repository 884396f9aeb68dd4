/** Loads the files of users' schemes that references name. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { rethrow, within } from "../../core/input/errors.ts";
import type { Definition } from "../../core/scheme.ts";
import { type CheckedConfig, configsOf, disambiguated, type SchemeFiles } from "./configs.ts";
import { isPath, parseScheme, type SchemeRef, type Value } from "./grammar.ts";
import { loadUserScheme, type UserScheme } from "./user_scheme.ts";

/** Paths are relative to `folder`. A file that is named in two ways is loaded once. */
export async function loadSchemeFiles(
  refs: readonly { parsed: SchemeRef; where: string }[],
  folder: string,
): Promise<{ files: SchemeFiles; userSchemes: UserScheme[] }> {
  const byPath = new Map<string, UserScheme>();
  const files = new Map<string, Definition>();
  const load = async (name: string | undefined, where: string): Promise<void> => {
    if (name === undefined || !isPath(name)) return;
    const path = resolve(folder, name);
    const user = byPath.get(path) ?? await loadUserScheme(path).catch((e) => rethrow(where, e));
    byPath.set(path, user);
    files.set(name, user.scheme);
  };
  for (const { parsed, where } of refs) {
    const whole = parsed.unsplit?.name;
    await load(
      whole && isPath(whole) && existsSync(resolve(folder, whole)) ? whole : parsed.name,
      where,
    );
    await load(disambiguated(parsed, files).queue?.name, where);
  }
  return { files, userSchemes: [...byPath.values()] };
}

/** `where` begins any message about one of them. */
export function parseSchemes(texts: readonly string[], where: string): Value<SchemeRef>[] {
  return texts.map((given) => ({ given, where, parsed: within(where, () => parseScheme(given)) }));
}

/** The schemes that follow the flag `where`, for commands that run no experiment. */
export async function loadConfigs(
  texts: readonly string[],
  { folder, where }: { folder: string; where: string },
): Promise<{ configs: CheckedConfig[]; userSchemes: UserScheme[] }> {
  const refs = parseSchemes(texts, where);
  const { files, userSchemes } = await loadSchemeFiles(refs, folder);
  return { configs: configsOf(refs, files), userSchemes };
}
