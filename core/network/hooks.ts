/** Finds a misspelt hook in a user's scheme, which would otherwise never be called. */
import type { Definition } from "../scheme.ts";

export const HOOKS: Readonly<Record<string, readonly string[]>> = {
  controller: [
    ...["onAck", "onConnect", "onSend", "onWake", "onCongestion", "onPacketLost", "onUndo"],
    ...["onRecovered", "onRestart", "probe"],
  ],
  echo: ["onData", "fill", "flushesBefore", "onTick"],
  queue: ["enqueue", "dequeue", "probe"],
};

/** The methods of an object and of its classes, with their names. No getter is run. */
function methodsOf(object: object | null): [name: string, method: object][] {
  if (object === null || object === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(object))
    .flatMap(([name, { value }]): [string, object][] =>
      typeof value === "function" ? [[name, value]] : []
    );
  return [...own, ...methodsOf(Object.getPrototypeOf(object))];
}

const BUILT_IN_CLASSES = new WeakSet<object>();
const BUILT_IN_METHODS = new WeakSet<object>();

/** Returns a built-in part that a user's scheme takes over. Its methods get no warning. */
export function trusted<T extends object>(part: T): T {
  const prototype = Object.getPrototypeOf(part);
  if (BUILT_IN_CLASSES.has(prototype)) return part;
  BUILT_IN_CLASSES.add(prototype);
  for (const [, method] of methodsOf(prototype)) BUILT_IN_METHODS.add(method);
  return part;
}

/** Whether `name` is no hook, but has the form `onSomething` or is a hook in the wrong case. */
function isUnknownHook(name: string, hooks: readonly string[]): boolean {
  if (hooks.includes(name)) return false;
  return /^on[A-Z_]/.test(name) || hooks.some((hook) => hook.toLowerCase() === name.toLowerCase());
}

function warning(name: string, part: string): string {
  const isLoss = part === "controller" && /los[st]|timeout|ecn|drop/i.test(name);
  const hint = isLoss ? "; losses, timeouts and ECN go to onCongestion" : "";
  return `abcsim never calls ${name} of its ${part}${hint} (hooks: ${HOOKS[part].join(", ")})`;
}

/** The same scheme, but it calls `warn` for each unknown hook of its first controller, echo and queue. */
export function withHooksChecked<T extends Definition>(scheme: T, warn: (text: string) => void): T {
  const checked = Object.create(scheme);
  for (const [part, hooks] of Object.entries(HOOKS)) {
    const make = scheme[part as keyof T] as (...args: unknown[]) => object;
    if (typeof make !== "function") continue;
    let isFirst = true;
    const value = (...args: unknown[]): object => {
      const made = make.apply(scheme, args);
      const methods = isFirst ? methodsOf(Object(made)) : [];
      isFirst = false;
      for (const [name, method] of methods) {
        if (!BUILT_IN_METHODS.has(method) && isUnknownHook(name, hooks)) warn(warning(name, part));
      }
      return made;
    };
    Object.defineProperty(checked, part, { value });
  }
  return checked;
}
