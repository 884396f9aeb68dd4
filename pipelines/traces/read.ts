/** Reads traces and delays from the disk or from standard input. */
import { Buffer } from "node:buffer";
import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { basename } from "node:path";
import process from "node:process";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { reasonOf } from "../host/files.ts";
import type { Spelling } from "../tables/words.ts";
import { parseDelay, parseTrace } from "./layouts/parse.ts";
import { TRACE_LIMITS } from "./text/limits.ts";
import { Refusal } from "./text/refusal.ts";
import { type Bytes, isGzip, type Text, textOf, tooLarge } from "./text/text.ts";
import type { DelayOptions, LoadedDelay, LoadedTrace, ReadOptions } from "./types.ts";

/** The path that stands for standard input. */
export const STDIN = "-";

const CHUNK_BYTES = 256 * 1024;
/** Deflate cannot shrink data by more than this factor. */
const BEST_DEFLATE_RATIO = 1032;

/** Refuses an oversized file before reading it; gzip keeps the unzipped size in its last bytes. */
async function checkSize(path: string): Promise<void> {
  const info = await stat(path);
  if (info.isDirectory()) throw new Refusal("is a folder, not a trace file");
  if (!info.isFile()) return;
  if (info.size > TRACE_LIMITS.fileBytes) throw tooLarge(TRACE_LIMITS.fileBytes, "a trace");
  if (info.size * BEST_DEFLATE_RATIO <= TRACE_LIMITS.fileBytes) return;
  const file = await open(path);
  try {
    const { buffer: start } = await file.read(Buffer.alloc(2), 0, 2, 0);
    const { buffer: end } = await file.read(Buffer.alloc(4), 0, 4, info.size - 4);
    if (isGzip(start) && end.readUInt32LE() > TRACE_LIMITS.fileBytes) {
      throw tooLarge(TRACE_LIMITS.fileBytes, "a trace after unzipping, or else cut short");
    }
  } finally {
    await file.close();
  }
}

/** Unlike DecompressionStream, zlib reads gzip files that were joined or padded. */
function gunzip(zipped: Bytes): Bytes {
  return pipeline(zipped, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
}

/** Hands the text of a file or a pipe to `use`, and closes the file afterwards. */
export async function withText<T>(path: string, use: (text: Text) => Promise<T>): Promise<T> {
  let close = (): Promise<void> | void => {};
  async function* bytes(): Bytes {
    try {
      if (path !== STDIN) await checkSize(path);
      const file = path === STDIN
        ? process.stdin
        : createReadStream(path, { highWaterMark: CHUNK_BYTES });
      const closed = new Promise<void>((resolve) => file.once("close", () => resolve()));
      close = () => {
        file.destroy();
        return path === STDIN ? undefined : closed;
      };
      yield* file;
    } catch (error) {
      throw error instanceof Refusal ? error : new Refusal(`cannot read: ${reasonOf(error)}`);
    }
  }
  try {
    return await use(textOf(bytes(), gunzip));
  } finally {
    await close();
  }
}

const shown = (path: string): string => path === STDIN ? "stdin" : path;

/** Reads a trace or a link log, gzipped or not. What is unclear or wrong is an InputError. */
export async function readTrace(
  path: string,
  options: ReadOptions = {},
  spell?: Spelling,
): Promise<LoadedTrace> {
  const reading = await parseTrace((use) => withText(path, use), shown(path), options, spell);
  return { name: basename(shown(path)), ...reading };
}

/** Reads a one-way delay over time. What is unclear or wrong is an InputError. */
export async function readDelay(
  path: string,
  options: DelayOptions = {},
  spell?: Spelling,
): Promise<LoadedDelay> {
  const reading = await parseDelay((use) => withText(path, use), shown(path), options, spell);
  return { name: basename(shown(path)), ...reading };
}
