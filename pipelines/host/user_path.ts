import { resolve } from "node:path";
import process from "node:process";

/** Where the user stands. `deno task` moves to the project's root, and keeps this in INIT_CWD. */
export function userFolder(): string {
  return resolve(process.env.INIT_CWD ?? ".");
}

export function userPath(path: string): string {
  return resolve(userFolder(), path);
}
