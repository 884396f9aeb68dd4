import { homedir } from "node:os";
import { join } from "node:path";

/** Where abcsim keeps what it can make or fetch again. The folder may not exist yet. */
export function userCacheDir(): string {
  const chosen = Deno.env.get("ABCSIM_CACHE");
  return chosen || join(Deno.env.get("XDG_CACHE_HOME") || systemCacheDir(), "abcsim");
}

function systemCacheDir(): string {
  // homedir() needs a further permission, so it is the last resort.
  const home = (): string => Deno.env.get("HOME") || Deno.env.get("USERPROFILE") || homedir();
  switch (Deno.build.os) {
    case "windows":
      return Deno.env.get("LOCALAPPDATA") || join(home(), "AppData", "Local");
    case "darwin":
      return join(home(), "Library", "Caches");
    default:
      return join(home(), ".cache");
  }
}
