import { InputError } from "../../../core/input/errors.ts";
import { shellWord } from "../../host/shell.ts";

/** Why a file cannot be read. The caller puts the file's name before the message. */
export class Refusal extends InputError {
  constructor(cause: string, line?: number) {
    super(line ? `line ${line}: ${cause}` : cause);
  }
}

/** A name from the user's file as a word for a shell, which expands nothing in it. */
export const asArgument = (text: string): string => shellWord(text.replace(/\p{Cc}/gu, "?"));

const QUOTED_LENGTH = 60;

/** A piece of the user's file, made short and safe for a terminal. */
export function quote(text: string): string {
  const short = text.length > QUOTED_LENGTH ? `${text.slice(0, QUOTED_LENGTH)}…` : text;
  return JSON.stringify(short).replace(/\p{Cc}/gu, "?");
}

/** A number for a message: six significant digits at most. */
export const brief = (value: number): string => String(Number(value.toPrecision(6)));
