/** Results on disk, filed under a digest of all that went into them. */
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../core/input/errors.ts";
import { writeFile } from "../host/files.ts";
import { digest } from "./digest.ts";
import { changedInput, type Needs, NO_NEEDS } from "./needs.ts";

const DIGEST_LENGTH = 64;

/** Where abcsim's own files are. */
export const PROJECT_ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A digest of the project's files at or under `paths`. */
export function sourceDigest(paths: readonly string[], root = PROJECT_ROOT): string {
  return digest(...paths.flatMap((path) => {
    const full = join(root, path);
    if (!statSync(full).isDirectory()) return [path, readFileSync(full)];
    const names = readdirSync(full).filter((name) => !name.startsWith(".")).sort();
    return [path, sourceDigest(names, full)];
  }));
}

/**
 * An entry appears whole, by renaming, and begins with a checksum and its needs. So runs may share a folder or be
 * killed at any time, and an entry damaged by other means is simply missed.
 */
export class Cache {
  /** Why an entry could not be stored, if one could not. The run goes on without. */
  failure: string | undefined;

  /** Why some results will not be used again, if a scheme depends on what cannot be checked. */
  unfollowed: string | undefined;

  constructor(readonly folder: string) {}

  /** What was stored under `key`, if all that it needed is still as it was. */
  get(key: string): Uint8Array | undefined {
    const entry = this.entry(key);
    return entry && !entry.needs.unfollowed && !changedInput(entry.needs) ? entry.body : undefined;
  }

  /** What was stored under `key`, whether it still holds or not. */
  entry(key: string): { body: Uint8Array; needs: Needs } | undefined {
    const path = this.#path(key);
    let bytes;
    try {
      // Asking first spares each miss the cost of an exception.
      if (!existsSync(path)) return undefined;
      bytes = readFileSync(path);
    } catch {
      return undefined;
    }
    const bodyAt = bytes.indexOf("\n") + 1;
    const [needs, body] = [bytes.toString("utf8", DIGEST_LENGTH, bodyAt), bytes.subarray(bodyAt)];
    if (bytes.toString("latin1", 0, DIGEST_LENGTH) !== digest(key, needs, body)) return undefined;
    return { body, needs: JSON.parse(needs) };
  }

  put(key: string, body: Uint8Array, needs = NO_NEEDS): void {
    this.unfollowed ??= needs.unfollowed;
    if (this.failure) return;
    const line = JSON.stringify(needs) + "\n";
    try {
      writeFile(this.#path(key), [digest(key, line, body) + line, body]);
    } catch (error) {
      this.failure = messageOf(error);
    }
  }

  delete(key: string): void {
    rmSync(this.#path(key), { force: true });
  }

  #path(key: string): string {
    return join(this.folder, key.slice(0, 2), key.slice(2));
  }
}
