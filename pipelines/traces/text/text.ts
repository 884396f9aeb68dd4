/** From bytes to text: unzipping, encodings and line ends. Nothing here holds a whole file. */
import { messageOf } from "../../../core/input/errors.ts";
import { refuseForeign, SIGNATURE_BYTES } from "./foreign.ts";
import { MIB, TRACE_LIMITS } from "./limits.ts";
import { Refusal } from "./refusal.ts";

/** Pieces of a file's text, in order. Every line end is "\n". */
export type Text = AsyncIterable<string>;

export type Bytes = AsyncIterable<Uint8Array>;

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

export function tooLarge(limitBytes: number, what: string): Refusal {
  return new Refusal(`larger than the limit of ${limitBytes / MIB} MiB for ${what}`);
}

export const isGzip = (start: Uint8Array): boolean => start[0] === 0x1f && start[1] === 0x8b;

/** The first bytes, which tell the kind of file and its encoding, and the undisturbed whole. */
async function startOf(source: Bytes): Promise<[start: Uint8Array, whole: Bytes]> {
  const [head, whole] = await peek(source, SIGNATURE_BYTES);
  return [Uint8Array.from(head.flatMap((part) => [...part.subarray(0, SIGNATURE_BYTES)])), whole];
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
async function* decode(source: Bytes): AsyncGenerator<string> {
  const [start, bytes] = await startOf(source);
  refuseForeign(start);
  const decoder = new TextDecoder(encodingOf(start));
  let afterReturn = false;
  for await (const chunk of bytes) {
    let text = decoder.decode(chunk, { stream: true });
    if (text === "") continue;
    if (text.includes("\0")) {
      throw new Refusal("not a text file; export the measurements as CSV");
    }
    if (afterReturn && text[0] === "\n") text = text.slice(1);
    afterReturn = text.endsWith("\r");
    yield text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
  }
  yield decoder.decode();
}

/** The text of a file's bytes, which pass through `gunzip` if they are gzipped. */
export async function* textOf(source: Bytes, gunzip: (zipped: Bytes) => Bytes): Text {
  const [start, raw] = await startOf(source);
  async function* unzipped(): Bytes {
    try {
      yield* gunzip(raw);
    } catch (error) {
      throw error instanceof Refusal ? error : new Refusal(`cannot unzip: ${messageOf(error)}`);
    }
  }
  yield* decode(atMost(isGzip(start) ? unzipped() : raw, TRACE_LIMITS.fileBytes, "a trace"));
}

/** Lends a file's text to `use`. A reader may ask more than once. */
export type Source = <T>(use: (text: Text) => Promise<T>) => Promise<T>;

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

/** The layout is told from this many characters at the start. */
const HEAD_LENGTH = 128 * 1024;

/** The first lines, and the undisturbed whole. Only a very long last line may be cut short. */
export async function headOf(source: Text): Promise<[head: string[], whole: Text]> {
  const [pieces, text] = await peek(source, HEAD_LENGTH);
  const start = pieces.join("");
  const head = start.slice(0, HEAD_LENGTH).split("\n");
  if (start.length >= HEAD_LENGTH && head.at(-1)!.length <= TRACE_LIMITS.lineLength) head.pop();
  return [head, text];
}

export function checkLength(line: string): void {
  if (line.length <= TRACE_LIMITS.lineLength) return;
  throw new Refusal(
    `a line is longer than the limit of ${TRACE_LIMITS.lineLength} characters; give each sample a line, not all along one`,
  );
}

type Visitor = (line: string, number: number) => void;

/** Calls `visit` with every line that is not blank, and its number. */
export async function eachLine(text: Text, visit: Visitor): Promise<void> {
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

/** The same, for a layout that is held in memory. */
export const eachRow = (text: Text, visit: Visitor): Promise<void> =>
  eachLine(atMost(text, TRACE_LIMITS.tableBytes, "a table"), visit);

/** The marks that begin a comment in shell, MATLAB and C, and Markdown's fence. "#N/A" is a cell. */
export const COMMENT_MARK = /^\s*"?(?!#(?:N\/A|[A-Z/0]+[!?]))(?:#|%|\/\/|```)+/;

/** Whether a line is a comment, or blank but for a spreadsheet's delimiters. */
export function holdsNothing(line: string): boolean {
  if (line[0] >= "0" && line[0] <= "9") return false;
  // deno-lint-ignore no-control-regex -- DOS ends a file with Ctrl-Z.
  return COMMENT_MARK.test(line) || /^[\s,;|"\x1a]*$/.test(line);
}
