/** Reads traces and delays that are in memory, with only what a browser offers. */
import { parseDelay, parseTrace } from "./layouts/parse.ts";
import { type Bytes, type Source, textOf } from "./text/text.ts";
import type { DelayOptions, LoadedDelay, LoadedTrace, ReadOptions } from "./types.ts";

/** A file as a page gets it. A Blob is read piece by piece. */
export type Content = Blob | Uint8Array;

const CHUNK_BYTES = 256 * 1024;

async function* piecesOf(content: Content): Bytes {
  const size = content instanceof Blob ? content.size : content.length;
  for (let at = 0; at < size; at += CHUNK_BYTES) {
    yield content instanceof Blob
      ? new Uint8Array(await content.slice(at, at + CHUNK_BYTES).arrayBuffer())
      : content.subarray(at, at + CHUNK_BYTES);
  }
}

/** Not every browser can iterate over a stream, or make one from an iterator. */
async function* gunzip(zipped: Bytes): Bytes {
  const pieces = zipped[Symbol.asyncIterator]();
  const reader = new ReadableStream({
    async pull(stream): Promise<void> {
      const { done, value } = await pieces.next();
      if (done) stream.close();
      else stream.enqueue(value);
    },
  }).pipeThrough<Uint8Array>(new DecompressionStream("gzip")).getReader();
  for (let next; !(next = await reader.read()).done;) yield next.value;
}

const sourceOf = (content: Content): Source => (use) => use(textOf(piecesOf(content), gunzip));

/** As `readTrace`, for a file's content. */
export async function traceFromBytes(
  content: Content,
  name: string,
  options: ReadOptions = {},
): Promise<LoadedTrace> {
  return { name, ...await parseTrace(sourceOf(content), name, options) };
}

/** As `readDelay`, for a file's content. */
export async function delayFromBytes(
  content: Content,
  name: string,
  options: DelayOptions = {},
): Promise<LoadedDelay> {
  return { name, ...await parseDelay(sourceOf(content), name, options) };
}
