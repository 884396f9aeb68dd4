/** Results on disk, filed under a digest of all that went into them. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../core/errors.ts";
import { writeFile } from "../host/files.ts";

const DIGEST_LENGTH = 64;

export function digest(...parts: (string | Uint8Array | Uint32Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex");
}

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
 * An entry appears whole, by renaming, and begins with a checksum. So runs may share a folder or be
 * killed at any time, and an entry damaged by other means is simply missed.
 */
export class Cache {
  /** Why an entry could not be stored, if one could not. The run goes on without. */
  failure: string | undefined;

  constructor(readonly folder: string) {}

  get(key: string): Uint8Array | undefined {
    let entry;
    try {
      entry = readFileSync(this.#path(key));
    } catch {
      return undefined;
    }
    const body = entry.subarray(DIGEST_LENGTH);
    return entry.toString("latin1", 0, DIGEST_LENGTH) === digest(key, body) ? body : undefined;
  }

  put(key: string, body: Uint8Array): void {
    if (this.failure) return;
    try {
      writeFile(this.#path(key), [digest(key, body), body]);
    } catch (error) {
      this.failure = messageOf(error);
    }
  }

  #path(key: string): string {
    return join(this.folder, key.slice(0, 2), key.slice(2));
  }
}
