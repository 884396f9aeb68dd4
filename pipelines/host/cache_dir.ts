import { join } from "node:path";
import { InputError } from "../../core/input/errors.ts";

/** Where abcsim keeps what it can make or fetch again. The folder may not exist yet. */
export function userCacheDir(): string {
  const chosen = Deno.env.get("ABCSIM_CACHE");
  return chosen || join(Deno.env.get("XDG_CACHE_HOME") || systemCacheDir(), "abcsim");
}

function home(): string {
  // Asking the system instead would take a further permission.
  const folder = Deno.env.get("HOME") || Deno.env.get("USERPROFILE");
  if (folder) return folder;
  throw new InputError("HOME is not set, so there is no cache folder; set HOME or ABCSIM_CACHE");
}

function systemCacheDir(): string {
  switch (Deno.build.os) {
    case "windows":
      return Deno.env.get("LOCALAPPDATA") || join(home(), "AppData", "Local");
    case "darwin":
      return join(home(), "Library", "Caches");
    default:
      return join(home(), ".cache");
  }
}
