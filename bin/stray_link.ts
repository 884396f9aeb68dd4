/**
 * Works around a fault of npm 10 and 11 in `npm install -g GIT_URL`.
 *
 * npm prepares a package with a second `npm install` in a temporary clone. That one inherits `-g`,
 * so it replaces the package's global folder with a link to the clone. The first then unpacks
 * through the link while it deletes the clone, and reports success with nothing installed.
 */
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

/** Puts the empty folder back, if the second `npm install` has linked it to `clone`. */
export function removeStrayLink(clone: string): void {
  const { _PACOTE_NO_PREPARE_: isSecondInstall, npm_config_global_prefix: prefix } = process.env;
  if (!isSecondInstall || !prefix) return;
  const path = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "abcsim");
  if (!existsSync(path) || !lstatSync(path).isSymbolicLink()) return;
  if (realpathSync(path) !== realpathSync(clone)) return;
  unlinkSync(path);
  mkdirSync(path);
}
