import { InputError } from "../../../core/input/errors.ts";

/** Why a file cannot be read. */
export class Refusal extends Error {
  constructor(cause: string, readonly line?: number) {
    super(cause);
  }
}

/** A refusal as an InputError that names the file and the line; any other error as it is. */
export function placed(error: unknown, place: string): unknown {
  if (!(error instanceof Refusal)) return error;
  return new InputError(`${place}: ${error.line ? `line ${error.line}: ` : ""}${error.message}`);
}

/** A name from the user's file as a word for a shell, which expands nothing in it. */
export function asArgument(text: string): string {
  const safe = text.replace(/\p{Cc}/gu, "?");
  return /^[\w.=/:+-]+$/.test(safe) ? safe : `'${safe.replaceAll("'", "'\\''")}'`;
}

const QUOTED_LENGTH = 60;

/** A piece of the user's file, made short and safe for a terminal. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return JSON.stringify(short).replace(/\p{Cc}/gu, "?");
}

/** A number for a message: six significant digits at most. */
export function brief(value: number): string {
  return String(Number(value.toPrecision(6)));
}
