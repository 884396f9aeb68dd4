import { fileURLToPath } from "node:url";

/** The path of a file that an npm package ships, given relative to one that it exports. */
export function packageFile(exported: string, relative: string): string {
  return fileURLToPath(new URL(relative, import.meta.resolve(exported)));
}
