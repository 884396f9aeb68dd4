/** Mahimahi's recordings: which there are, where they are kept, and how a copy is verified. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import process from "node:process";
import { InputError } from "../../../core/input/errors.ts";
import manifest from "../../../data/traces/manifest.json" with { type: "json" };
import { userCacheDir } from "../../host/cache_dir.ts";
import { reasonOf } from "../../host/files.ts";
import { readTrace } from "../read.ts";
import type { LoadedTrace } from "../types.ts";

export { manifest };
export type RecordedSet = keyof typeof manifest.sets;

export const HOW_TO_GET = "the `traces` command downloads the recordings";

/** The git blob id of every recording, by file name. */
export const BLOB_IDS: Readonly<Record<string, string>> = manifest.blobIds;

/** What `git hash-object` prints for these bytes. */
export function blobIdOf(bytes: Uint8Array): string {
  return createHash("sha1").update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}

export async function fileBlobId(path: string): Promise<string> {
  return blobIdOf(await readFile(path));
}

/** Inside a git checkout of abcsim; an installed copy writes only to the user's cache. */
export function downloadFolder(): string {
  const root = import.meta.dirname && join(import.meta.dirname, "../../..");
  return root && existsSync(join(root, ".git")) && !process.env.ABCSIM_INSTALLED
    ? join(root, "data", "traces", "downloads")
    : join(userCacheDir(), "traces");
}

/** Reads a recording, and refuses a copy that differs from Mahimahi's. */
export async function readRecording(path: string): Promise<LoadedTrace> {
  const expected = BLOB_IDS[basename(path)];
  const found = await fileBlobId(path).catch((error) => {
    throw new InputError(`${path}: cannot read: ${reasonOf(error)}`);
  });
  if (found === expected) return await readTrace(path);
  throw new InputError(
    `${path}: not Mahimahi's recording (git blob id ${found}, expected ${expected}); ` +
      `remove it (${HOW_TO_GET}), or run on it as it is with --traces FOLDER`,
  );
}
