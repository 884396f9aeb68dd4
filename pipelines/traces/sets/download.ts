/** Fetching Mahimahi's recordings. Nothing else in abcsim uses the network. */
import { join } from "node:path";
import { InputError, messageOf } from "../../../core/input/errors.ts";
import { writeFile } from "../../host/files.ts";
import { MIB } from "../text/limits.ts";
import { BLOB_IDS, blobIdOf, downloadFolder, fileBlobId, manifest } from "./recordings.ts";

const { repository, commit, folder: remoteFolder } = manifest.source;
export const DEFAULT_MIRROR = `${repository.replace("github.com", "raw.githubusercontent.com")}/` +
  `${commit}/${remoteFolder}`;

const ATTEMPTS = 3;
const STALL_MS = 20_000;
const FIRST_RETRY_MS = 1000;
/** A server that asks for a longer pause is left alone, and the user is told. */
const MAX_RETRY_AFTER_MS = 120_000;
/** Well above the largest recording; it stops a server that never ends its answer. */
const MAX_BYTES = 64 * MIB;

export interface DownloadProgress {
  readonly name: string;
  /** `present` means that a verified copy was there already. */
  readonly state: "fetching" | "retrying" | "downloaded" | "present" | "failed";
  /** Why, for `retrying` and `failed`. */
  readonly reason?: string;
  /** Files dealt with so far, and in all. */
  readonly done: number;
  readonly total: number;
}

export interface DownloadOptions {
  /** The URL of a folder that holds the recordings under their own names. */
  readonly mirror?: string;
  readonly folder?: string;
  readonly onProgress?: (progress: DownloadProgress) => void;
  /** The files to fetch, with their git blob ids; by default every recording. */
  readonly blobIds?: Readonly<Record<string, string>>;
  /** How long the server may send nothing. A slow link that keeps moving is never cut off. */
  readonly stallMs?: number;
  /** The pause before the first retry; it doubles for the next. */
  readonly retryMs?: number;
}

export interface DownloadReport {
  readonly folder: string;
  readonly downloaded: string[];
  readonly present: string[];
  readonly failed: { readonly name: string; readonly reason: string }[];
}

/** A failure that asking again would not fix. */
class Final extends Error {}

/** A refusal that says how long to wait. */
class Busy extends Error {
  constructor(status: number, readonly waitMs: number) {
    super(`HTTP ${status}; the server asks to wait ${Math.ceil(waitMs / 1000)} s`);
  }
}

/** `Retry-After` holds seconds or a date (RFC 9110, 10.2.3). NaN if it holds neither. */
function retryAfterMs(headers: Headers): number {
  const value = headers.get("Retry-After") ?? "";
  if (/^\d+$/.test(value)) return 1000 * Number(value);
  // The server's own clock, since ours may differ.
  const nowMs = Date.parse(headers.get("Date") ?? "") || Date.now();
  return Math.max(0, Date.parse(value) - nowMs);
}

function mirrorUrl(mirror: string): URL {
  const url = URL.parse(mirror);
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InputError(`--mirror: ${JSON.stringify(mirror)} is not an http or https URL`);
  }
  if (!url.pathname.endsWith("/")) url.pathname += "/";
  return url;
}

async function fetchBytes(url: URL, stallMs: number): Promise<Uint8Array> {
  const controller = new AbortController();
  const watch = (): ReturnType<typeof setTimeout> =>
    setTimeout(() => controller.abort(new Error(`no data for ${stallMs / 1000} s`)), stallMs);
  let timer = watch();
  try {
    const response = await fetch(url, { signal: controller.signal });
    if (!response.ok) {
      await response.body?.cancel();
      const waitMs = retryAfterMs(response.headers);
      if (waitMs > 0) throw new Busy(response.status, waitMs);
      const mayPass = response.status >= 500 || [408, 429].includes(response.status);
      throw new (mayPass ? Error : Final)(`HTTP ${response.status}`);
    }
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      if ((size += chunk.length) > MAX_BYTES) throw new Final("far larger than any recording");
      chunks.push(chunk);
      clearTimeout(timer);
      timer = watch();
    }
    return await new Blob(chunks).bytes();
  } finally {
    clearTimeout(timer);
  }
}

/** `fetch` keeps the telling part of a network failure in its cause. */
function whyFailed(error: unknown): string {
  return messageOf(error instanceof Error && error.cause ? error.cause : error);
}

async function fetchVerified(
  url: URL,
  blobId: string,
  { stallMs = STALL_MS, retryMs = FIRST_RETRY_MS }: DownloadOptions,
  onRetry: (reason: string) => void,
): Promise<Uint8Array> {
  for (let attempt = 1;; attempt++) {
    try {
      const bytes = await fetchBytes(url, stallMs);
      if (blobIdOf(bytes) === blobId) return bytes;
      throw new Error(`wrong content (git blob id ${blobIdOf(bytes)}, expected ${blobId})`);
    } catch (error) {
      if (attempt === ATTEMPTS || error instanceof Final) throw error;
      const askedMs = error instanceof Busy ? error.waitMs : 0;
      if (askedMs > MAX_RETRY_AFTER_MS) throw error;
      onRetry(whyFailed(error));
      const pauseMs = Math.max(askedMs, retryMs * 2 ** (attempt - 1));
      await new Promise((resolve) => setTimeout(resolve, pauseMs));
    }
  }
}

/**
 * Fetches each recording that the folder lacks or holds damaged. A file that cannot be fetched is
 * reported in `failed`, and stops no other unless the server has asked for a pause that we did
 * not wait out. A bad mirror or an unwritable folder is an InputError.
 */
export async function downloadTraces(options: DownloadOptions = {}): Promise<DownloadReport> {
  const base = mirrorUrl(options.mirror ?? DEFAULT_MIRROR);
  const folder = options.folder ?? downloadFolder();
  const files = Object.entries(options.blobIds ?? BLOB_IDS);
  const report: DownloadReport = { folder, downloaded: [], present: [], failed: [] };
  let busy: Busy | undefined;
  for (const [name, blobId] of files) {
    const tell = (state: DownloadProgress["state"], reason?: string): void => {
      const done = report.downloaded.length + report.present.length + report.failed.length;
      options.onProgress?.({ name, state, reason, done, total: files.length });
    };
    const path = join(folder, name);
    if (await fileBlobId(path).catch(() => undefined) === blobId) {
      report.present.push(name);
      tell("present");
      continue;
    }
    if (!busy) tell("fetching");
    const outcome = busy?.message ?? await fetchVerified(
      // A mirror's query may be its key.
      new URL(name + base.search, base),
      blobId,
      options,
      (reason) => tell("retrying", reason),
    ).catch((error) => {
      if (error instanceof Busy) busy = error;
      return whyFailed(error);
    });
    if (typeof outcome === "string") {
      report.failed.push({ name, reason: outcome });
      tell("failed", outcome);
    } else {
      writeFile(path, outcome);
      report.downloaded.push(name);
      tell("downloaded");
    }
  }
  return report;
}
