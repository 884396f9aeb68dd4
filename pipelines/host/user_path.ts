import { resolve } from "node:path";

/** Where the user stands. `deno task` moves to the project's root, and keeps this in INIT_CWD. */
export function userFolder(): string {
  return resolve(Deno.env.get("INIT_CWD") ?? ".");
}

export function userPath(path: string): string {
  return resolve(userFolder(), path);
}
