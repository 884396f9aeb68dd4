/** Turns the editor's TypeScript into a script with the same lines, or says where it is wrong. */
import { typescriptLanguage } from "@codemirror/lang-javascript";
import { transform } from "sucrase";
import { InputError } from "../../core/input/errors.ts";
import { atLine, SCRIPT_NAME } from "./line.ts";

/** What is wrong, and at which index of the code. */
interface Fault {
  readonly message: string;
  readonly pos?: number;
}

/**
 * Runs `parse`, and adds each SyntaxError that it makes to `faults`. Sucrase backtracks out of an
 * arrow function that has an error in it. It then throws an error about the arrow, not the real one.
 */
function collecting<T>(faults: Fault[], parse: () => T): T {
  const native = SyntaxError;
  globalThis.SyntaxError = new Proxy(native, {
    construct: (_, [message]) => faults[faults.push(new native(message)) - 1],
  });
  try {
    return parse();
  } finally {
    globalThis.SyntaxError = native;
  }
}

const CLOSED: Readonly<Record<string, RegExp>> = {
  String: /^(["'])(\\[^]|[^\\])*\1$/,
  RegExp: /^\/(\\.|[^\\])*\/\w*$/,
};

type Node = ReturnType<typeof typescriptLanguage.parser.parse>["topNode"];

/** Only an array may have holes. */
function isExtraComma({ parent, prevSibling }: Node): boolean {
  return parent?.name === "ObjectExpression" && /^[,{]$/.test(prevSibling?.name ?? "");
}

/**
 * The first fault that the editor's own parser sees. Sucrase reads on past some, such as a string
 * that is open at the end of its line. A fault without a message may be valid syntax that is rare.
 */
function firstInEditor(code: string): Partial<Fault> {
  const cursor = typescriptLanguage.parser.parse(code).cursor();
  while (cursor.next()) {
    const { name, type, from, to } = cursor;
    if (type.isError) return { pos: from };
    if (name === "," && isExtraComma(cursor.node)) return { message: 'Unexpected ","', pos: from };
    if (CLOSED[name]?.test(code.slice(from, to)) !== false) continue;
    const what = name === "String" ? "string" : "regular expression";
    return { message: `Unterminated ${what}`, pos: from };
  }
  return {};
}

function describe(code: string, faults: readonly Fault[]): string {
  const lineAt = (pos: number): number => code.slice(0, pos).split("\n").length;
  // The attempt that got furthest is the one that read the code as it was meant.
  const [furthest] = faults.filter(({ pos }) => pos !== undefined)
    .toSorted((a, b) => b.pos! - a.pos!);
  const { pos = Infinity, message } = firstInEditor(code);
  if (message && !(pos > furthest?.pos!)) return message + atLine(lineAt(pos));
  if (!furthest) return "Syntax error; do the brackets match?";
  if (code.slice(furthest.pos).trim() === "") {
    return "The code ends too soon; is a bracket, a backtick or a comment left open?";
  }
  const [first, last] = [Math.min(pos, furthest.pos!), furthest.pos!].map(lineAt);
  if (first < last) return `Syntax error (within lines ${first} to ${last} of ${SCRIPT_NAME})`;
  const said = furthest.message.replace(/ \(\d+:\d+\)$/, "") + atLine(last);
  // A missing comma shows only at the next token, which may be some lines further on.
  const before = code.slice(0, furthest.pos).split("\n")
    .findLastIndex((line) => !/^\s*(\/\/|\/?\*|$)/.test(line)) + 1;
  const mayBeBefore = before > 0 && before < last && said.includes('expected ","');
  return mayBeBefore ? `${said}; is something missing at the end of line ${before}?` : said;
}

/** As CommonJS. Throws an InputError for a syntax error. */
export function scriptOf(code: string): string {
  const faults: Fault[] = [];
  try {
    return collecting(
      faults,
      () => transform(code, { transforms: ["typescript", "imports"], disableESTransforms: true }),
    ).code;
  } catch (error) {
    throw new InputError(describe(code, faults), { cause: error });
  }
}
