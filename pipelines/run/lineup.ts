/** Loads the files of users' schemes that choices name. */
import { resolve } from "node:path";
import { type Contender, contendersOf, isPath, partsOf, type SchemeFiles } from "./contenders.ts";
import { loadUserScheme, type UserScheme } from "./user_scheme.ts";

/** Paths are relative to `folder`. A file that is named in two ways is loaded once. */
export async function loadSchemeFiles(
  choices: readonly string[],
  folder: string,
): Promise<{ files: SchemeFiles; userSchemes: UserScheme[] }> {
  const names = choices.map((choice) => partsOf(choice).name).filter(isPath);
  const users = new Map<string, UserScheme>();
  for (const path of new Set(names.map((name) => resolve(folder, name)))) {
    users.set(path, await loadUserScheme(path));
  }
  const files = new Map(names.map((name) => [name, users.get(resolve(folder, name))!.scheme]));
  return { files, userSchemes: [...users.values()] };
}

export interface Lineup {
  readonly contenders: Contender[];
  readonly userSchemes: UserScheme[];
}

/** As `contendersOf`, with paths relative to `folder`. */
export async function resolveChoices(
  choices: readonly string[],
  { folder, where }: { folder: string; where: string },
): Promise<Lineup> {
  const { files, userSchemes } = await loadSchemeFiles(choices, folder);
  return { contenders: contendersOf(choices, files, where), userSchemes };
}
