/** Writing files so that a reader, a crash or a full disk never meets half of one. */
import { mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, messageOf } from "../../core/errors.ts";

export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

/** The operating system's reason for a failed file operation, without call names and paths. */
export function reasonOf(error: unknown): string {
  const reason = messageOf(error).replace(/^E[A-Z]+: /, "").replace(/( \(os error|, \w+ ').*/s, "");
  return reason.charAt(0).toLowerCase() + reason.slice(1);
}

const unfinished = new Set<string>();

/** Removes the temporary files of writes in progress; for a process that is told to stop. */
export function discardUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
  unfinished.clear();
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${path}: cannot write: ${reasonOf(error)}`);
  }
}

/** A file that is written piece by piece under a temporary name, and appears only on `commit`. */
export class PendingFile {
  readonly #temporary: string;
  #file: Deno.FsFile | undefined;

  constructor(readonly path: string) {
    this.#temporary = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
    this.#file = attempt(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      return Deno.openSync(this.#temporary, { write: true, createNew: true });
    });
    unfinished.add(this.#temporary);
  }

  write(piece: string | Uint8Array): void {
    const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
    attempt(this.path, () => {
      for (let done = 0; done < bytes.length;) done += this.#file!.writeSync(bytes.subarray(done));
    });
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  commit(): void {
    this.close();
    attempt(this.path, () => renameSync(this.#temporary, this.path));
    unfinished.delete(this.#temporary);
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    this.close();
    if (unfinished.delete(this.#temporary)) rmSync(this.#temporary, { force: true });
  }
}

/** Writes every file in full before the first replaces an earlier one. */
export function writeFiles(files: Iterable<readonly [path: string, content: Content]>): void {
  const pending: PendingFile[] = [];
  try {
    for (const [path, content] of files) {
      const file = new PendingFile(path);
      pending.push(file);
      const whole = typeof content === "string" || content instanceof Uint8Array;
      for (const piece of whole ? [content] : content) file.write(piece);
      file.close();
    }
    for (const file of pending) file.commit();
  } finally {
    for (const file of pending) file.discard();
  }
}

export function writeFile(path: string, content: Content): void {
  writeFiles([[path, content]]);
}
