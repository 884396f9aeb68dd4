import { join } from "node:path";
import process from "node:process";
import { InputError } from "../../core/input/errors.ts";

/** Where abcsim keeps what it can make or fetch again. The folder may not exist yet. */
export function userCacheDir(): string {
  const chosen = process.env.ABCSIM_CACHE;
  return chosen || join(process.env.XDG_CACHE_HOME || systemCacheDir(), "abcsim");
}

function home(): string {
  // Asking the system instead would take a further permission.
  const folder = process.env.HOME || process.env.USERPROFILE;
  if (folder) return folder;
  throw new InputError("HOME is not set, so there is no cache folder; set HOME or ABCSIM_CACHE");
}

function systemCacheDir(): string {
  switch (process.platform) {
    case "win32":
      return process.env.LOCALAPPDATA || join(home(), "AppData", "Local");
    case "darwin":
      return join(home(), "Library", "Caches");
    default:
      return join(home(), ".cache");
  }
}
