/** Loads the editor's script, and finds the line from which an error came. */
import { InputError, messageOf } from "../../core/input/errors.ts";
import type { Definition } from "../../core/scheme.ts";
import * as library from "../../mod.ts";
import { flawOf } from "../../pipelines/run/scheme_shape.ts";
import { atLine, SCRIPT_NAME } from "./line.ts";

/** One line. The name comes first, so that it holds for a script that cannot be parsed. */
const HEAD = `//# sourceURL=${SCRIPT_NAME}\n`;

/** The engine's line as the editor counts it. The engine also ends lines at U+2028 and U+2029. */
function atEngineLine(script: string, engineLine: number): string {
  const lines = script.split(/(?<=[\n\u2028\u2029])/);
  const index = engineLine - 2;
  if (!(index >= 0 && index < lines.length)) return "";
  return atLine(lines.slice(0, index).join("").split("\n").length);
}

/** Where in the script an error was thrown, if it was thrown there. */
export function lineOf(script: string, error: unknown): string {
  for (let each = error, depth = 0; each instanceof Error && depth < 9; depth++) {
    const frames = String(each.stack).replace(each.message, "");
    const [, line] = /[ (@]mine\.ts(?:, <anonymous>)?:(\d+):\d/.exec(frames) ?? [];
    if (line) return atEngineLine(script, Number(line));
    each = each.cause;
  }
  return "";
}

/** A syntax error's place is not in its stack. The engine gives it only when the error is reported. */
function reportedLineOf(script: string, error: unknown): string {
  let place = "";
  const listen = (event: ErrorEvent): void => {
    event.preventDefault();
    if (event.filename === SCRIPT_NAME) place = atEngineLine(script, event.lineno);
  };
  addEventListener("error", listen, { once: true });
  reportError(error);
  return place;
}

function require(name: string): unknown {
  if (name === "abcsim") return library;
  throw new Error(`the page can import only "abcsim", not ${JSON.stringify(name)}`);
}

/** Runs the script. Throws an InputError if it fails, or exports no scheme. */
export function schemeOf(script: string): Definition {
  const exports: { default?: Definition } = {};
  let load: ((...args: unknown[]) => void) | undefined;
  try {
    load = (0, eval)(`${HEAD}(function (exports, require) {${script}\n})`);
    load!(exports, require);
  } catch (error) {
    const place = load ? "" : reportedLineOf(script, error);
    throw new InputError(`cannot load: ${messageOf(error)}${place}`, { cause: error });
  }
  const flaw = flawOf(exports.default!);
  if (flaw) throw new InputError(flaw);
  return exports.default!;
}
