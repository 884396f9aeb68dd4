/** Writing files so that a reader, a crash or a full disk never meets half of one. */
import { mkdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, messageOf } from "../../core/input/errors.ts";
import { uninterrupted } from "./interrupt.ts";

export type Content = string | Uint8Array | Iterable<string | Uint8Array>;

/** The operating system's reason for a failed file operation, without call names and paths. */
export function reasonOf(error: unknown): string {
  const reason = messageOf(error).replace(/^E[A-Z]+: /, "").replace(/( \(os error|, \w+ ').*/s, "");
  return reason.charAt(0).toLowerCase() + reason.slice(1);
}

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new InputError(`${path}: cannot write: ${reasonOf(error)}`);
  }
}

/**
 * A file that is written piece by piece under a temporary name, and appears only on `commit`. If it
 * was made on the main thread, an interrupt removes it.
 */
export class PendingFile {
  readonly #temporary: string;
  #file: Deno.FsFile | undefined;

  constructor(readonly path: string) {
    this.#temporary = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
    this.#file = attempt(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      return uninterrupted((leftovers) => {
        const file = Deno.openSync(this.#temporary, { read: true, write: true, createNew: true });
        leftovers.add(this.#temporary);
        return file;
      });
    });
  }

  write(piece: string | Uint8Array): void {
    const bytes = typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
    attempt(this.path, () => {
      for (let done = 0; done < bytes.length;) done += this.#file!.writeSync(bytes.subarray(done));
    });
  }

  /** Fills `bytes` with what was written at `offset`. Nothing may be written afterwards. */
  read(bytes: Uint8Array, offset: number): void {
    this.#file!.seekSync(offset, Deno.SeekMode.Start);
    for (let done = 0; done < bytes.length;) {
      const count = this.#file!.readSync(bytes.subarray(done));
      if (count === null) throw new InputError(`${this.#temporary}: was cut short while in use`);
      done += count;
    }
  }

  close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  commit(): void {
    this.close();
    uninterrupted((leftovers) => {
      attempt(this.path, () => renameSync(this.#temporary, this.path));
      leftovers.delete(this.#temporary);
    });
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    this.close();
    uninterrupted((leftovers) => {
      if (leftovers.delete(this.#temporary)) rmSync(this.#temporary, { force: true });
    });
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
    uninterrupted(() => pending.forEach((file) => file.commit()));
  } finally {
    for (const file of pending) file.discard();
  }
}

export function writeFile(path: string, content: Content): void {
  writeFiles([[path, content]]);
}
