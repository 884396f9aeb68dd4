/** From a file to text: unzipping, encodings and line ends. Nothing here holds a whole file. */
import { Buffer } from "node:buffer";
import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { reasonOf } from "../host/files.ts";
import { MIB, TRACE_LIMITS } from "./limits.ts";
import { Refusal } from "./refusal.ts";

/** Pieces of a file's text, in order. Every line end is "\n". */
export type Text = AsyncIterable<string>;

const CHUNK_BYTES = 256 * 1024;
/** Enough of a file's start to tell its compression and its encoding. */
const MAGIC_BYTES = 8;
/** Deflate cannot shrink data by more than this factor. */
const BEST_DEFLATE_RATIO = 1032;

/** Reads ahead by at least `length`, and returns those pieces and the undisturbed whole. */
export async function peek<T extends { length: number }>(
  source: AsyncIterable<T>,
  length: number,
): Promise<[head: T[], whole: AsyncIterable<T>]> {
  const iterator = source[Symbol.asyncIterator]();
  const head: T[] = [];
  for (let seen = 0; seen < length;) {
    const next = await iterator.next();
    if (next.done) break;
    head.push(next.value);
    seen += next.value.length;
  }
  async function* whole(): AsyncGenerator<T> {
    yield* head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [head, whole()];
}

/** Passes `source` on, and refuses it once it outgrows `limitBytes`. */
export async function* atMost<T extends { length: number }>(
  source: AsyncIterable<T>,
  limitBytes: number,
  what: string,
): AsyncGenerator<T> {
  let size = 0;
  for await (const piece of source) {
    size += piece.length;
    if (size > limitBytes) throw tooLarge(limitBytes, what);
    yield piece;
  }
}

function tooLarge(limitBytes: number, what: string): Refusal {
  return new Refusal(`larger than the limit of ${limitBytes / MIB} MiB for ${what}`);
}

const isGzip = (start: Uint8Array): boolean => start[0] === 0x1f && start[1] === 0x8b;

/** Refuses an oversized file before reading it; gzip keeps the unzipped size in its last bytes. */
async function checkSize(path: string): Promise<void> {
  const info = await Deno.stat(path);
  if (info.isDirectory) throw new Refusal("is a folder, not a trace file");
  if (!info.isFile) return;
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

/** Turns a failure of the system or of zlib into a refusal. */
function refusalOf(error: unknown, doing: string): Refusal {
  return error instanceof Refusal ? error : new Refusal(`cannot ${doing}: ${reasonOf(error)}`);
}

async function* refusing<T>(source: AsyncIterable<T>, doing: string): AsyncGenerator<T> {
  try {
    yield* source;
  } catch (error) {
    throw refusalOf(error, doing);
  }
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function encodingOf(start: Uint8Array): string {
  if (start[0] === 0xff && start[1] === 0xfe) return "utf-16le";
  if (start[0] === 0xfe && start[1] === 0xff) return "utf-16be";
  if (start[0] && start[1] === 0 && start[2] && start[3] === 0) return "utf-16le";
  if (start[0] === 0 && start[1] && start[2] === 0 && start[3]) return "utf-16be";
  return "utf-8";
}

/** A legacy code page passes as UTF-8: digits and units are ASCII in all of them. */
async function* decode(source: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  const [head, bytes] = await peek(source, MAGIC_BYTES);
  const decoder = new TextDecoder(encodingOf(Buffer.concat(head)));
  let afterReturn = false;
  for await (const chunk of bytes) {
    let text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    if (text.includes("\0")) {
      throw new Refusal("not a text file (only gzip is unpacked; save a spreadsheet as CSV)");
    }
    if (afterReturn && text[0] === "\n") text = text.slice(1);
    afterReturn = text.endsWith("\r");
    yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }
  yield decoder.decode();
}

/** Hands the text of a file or a pipe to `use`, and closes the file afterwards. */
export async function withText<T>(path: string, use: (text: Text) => Promise<T>): Promise<T> {
  await checkSize(path).catch((error) => Promise.reject(refusalOf(error, "read")));
  const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const closed = new Promise<void>((resolve) => file.once("close", () => resolve()));
  try {
    const [head, raw] = await peek<Uint8Array>(refusing(file, "read"), MAGIC_BYTES);
    const bytes = isGzip(Buffer.concat(head))
      ? refusing(pipeline(raw, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}), "unzip")
      : raw;
    return await use(decode(atMost(bytes, TRACE_LIMITS.fileBytes, "a trace")));
  } finally {
    file.destroy();
    await closed;
  }
}

/** Regroups text so that every piece ends with a line end. */
export async function* wholeLines(text: Text): AsyncGenerator<string> {
  let rest = "";
  for await (const piece of text) {
    const end = piece.lastIndexOf("\n") + 1;
    if (end > 0) yield [rest, piece.slice(0, end)].join("");
    rest = end > 0 ? piece.slice(end) : rest + piece;
    checkLength(rest);
  }
  if (rest !== "") yield `${rest}\n`;
}

export function checkLength(line: string): void {
  if (line.length <= TRACE_LIMITS.lineLength) return;
  throw new Refusal(`a line is longer than the limit of ${TRACE_LIMITS.lineLength} characters`);
}

/** Calls `visit` with every line that is not blank, and its number. */
export async function eachLine(
  text: Text,
  visit: (line: string, number: number) => void,
): Promise<void> {
  let number = 0;
  for await (const block of wholeLines(text)) {
    for (let start = 0, end; start < block.length; start = end + 1) {
      end = block.indexOf("\n", start);
      number++;
      if (end === start) continue;
      const line = block.slice(start, end);
      checkLength(line);
      if (line.trim() !== "") visit(line, number);
    }
  }
}

/** The marks that begin a comment in shell, MATLAB and C, and Markdown's fence. "#N/A" is a cell. */
export const COMMENT_MARK = /^\s*"?(?!#(?:N\/A|[A-Z/0]+[!?]))(?:#|%|\/\/|```)+/;

/** Whether a line is a comment, or blank but for a spreadsheet's delimiters. */
export function holdsNothing(line: string): boolean {
  // deno-lint-ignore no-control-regex -- DOS ends a file with Ctrl-Z.
  return COMMENT_MARK.test(line) || /^[\s,;|"\x1a]*$/.test(line);
}
