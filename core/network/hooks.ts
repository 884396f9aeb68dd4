/** Refuses a user's scheme with a misspelt hook, which would otherwise never be called. */
import { refuse } from "../input/check.ts";
import { editDistance } from "../input/errors.ts";
import type { Scheme } from "../scheme.ts";

export const HOOKS = {
  controller: [
    "onAck",
    "onConnect",
    "onSend",
    "onWake",
    "onCongestion",
    "onPacketLost",
    "onUndo",
    "onRecovered",
    "onRestart",
    "probe",
  ],
  echo: ["onData", "fill", "flushesBefore", "onTick"],
  queue: ["enqueue", "dequeue", "probe"],
} as const;

type Part = keyof typeof HOOKS;

/** `f(this)`, `x = this`, `this[name]` and `this["on" + name]`. */
const THIS_ESCAPES = /[(,=]\s*this\s*[,);]|\bthis(\?\.)?\[\s*([^\s"']|["']\w*["']\s*\+)/;

/** The functions of an object and of its classes, by name. No getter is run. */
function methodsOf(object: object): [name: string, method: unknown][] {
  if (object === null || object === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(object))
    .map(([name, { value, get, set }]): [string, unknown] =>
      get || set ? ["", get ?? set] : [name, value]
    );
  return [
    ...own.filter(([, value]) => typeof value === "function"),
    ...methodsOf(Object.getPrototypeOf(object)),
  ];
}

function codeOf(method: unknown): string {
  return String(method).replace(/\/\*[^]*?\*\/|(?<=^|\s)\/\/.*/gm, "");
}

function looksLikeHook(name: string, hooks: readonly string[]): boolean {
  const plain = name.toLowerCase().replaceAll("_", "");
  return /^on([A-Z_]|loss|lost|timeout|ecn|drop)/.test(name) ||
    hooks.some((hook) => editDistance(plain, hook.toLowerCase()) <= (hook.length > 5 ? 2 : 1));
}

/**
 * A method that is surely meant as a hook and is not one: it is named like one, and the scheme's
 * own code never uses it. Where that code hands `this` on, or indexes it, nothing is sure.
 */
function strayHook(scheme: Scheme, part: Part, made: object): string | undefined {
  const hooks: readonly string[] = HOOKS[part];
  const methods = methodsOf(made);
  const suspects = methods.map(([name]) => name)
    .filter((name) => /^\w+$/.test(name) && !hooks.includes(name) && looksLikeHook(name, hooks));
  if (suspects.length === 0) return undefined;
  const code = [...methods, ...methodsOf(scheme)].map(([, method]) => codeOf(method)).join("\n");
  if (THIS_ESCAPES.test(code.replaceAll(".bind(this", ""))) return undefined;
  return suspects.find((name) => {
    const byOthers = methods.filter(([other]) => other !== name && other !== "constructor");
    return !new RegExp(`\\.\\s*${name}\\b|\\[\\s*["'\`]${name}["'\`]`).test(code) &&
      !byOthers.some(([, method]) => new RegExp(`\\b${name}\\b`).test(codeOf(method)));
  });
}

function unknownHook(part: Part, name: string): string {
  const hint = part === "controller" && /los[st]|timeout|ecn|drop/i.test(name)
    ? "; losses, timeouts and ECN go to onCongestion"
    : "";
  return `unknown hook "${name}"${hint} (valid: ${HOOKS[part].join(", ")})`;
}

/** The same scheme, but the first controller, echo and queue that it makes are checked. */
export function withHooksChecked(scheme: Scheme): Scheme {
  const checked = Object.create(scheme);
  for (const part of Object.keys(HOOKS) as Part[]) {
    const make = scheme[part] as ((...args: unknown[]) => unknown) | undefined;
    if (typeof make !== "function") continue;
    let first = true;
    const value = (...args: unknown[]): unknown => {
      const made = make.apply(scheme, args);
      const stray = first && made instanceof Object && strayHook(scheme, part, made);
      if (stray) refuse(`scheme "${scheme.id}": ${part}`, unknownHook(part, stray));
      first = false;
      return made;
    };
    Object.defineProperty(checked, part, { value });
  }
  return checked;
}
