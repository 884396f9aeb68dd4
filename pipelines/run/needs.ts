/** What a result depended on besides its key: whatever a user's scheme took from outside. */
import { readFileSync, statSync } from "node:fs";
import { digest } from "./digest.ts";

/** `file:PATH`, `env:NAME` or `cwd:`, the working folder. */
export type Input = `${"file" | "env" | "cwd"}:${string}`;

export interface Needs {
  /** The state in which each input was found. */
  readonly inputs: Readonly<Record<Input, string>>;
  /** Set if the scheme also used something that cannot be checked later, such as the time. */
  readonly unfollowed?: string;
}

export const NO_NEEDS: Needs = { inputs: {} };

/** Taken now, since a worker goes on to replace them with watched ones. */
const [variable, cwd] = [Deno.env.get, Deno.cwd];

/** A digest, so that no secret from the environment is stored. Unset for a pipe or a device. */
export function stateOf(input: Input): string | undefined {
  const name = input.slice(input.indexOf(":") + 1);
  try {
    if (input === "cwd:") return digest(cwd());
    if (input.startsWith("env:")) return digest(JSON.stringify([variable(name)]));
    return statSync(name).isFile() ? digest(readFileSync(name)) : undefined;
  } catch (error) {
    return `unreadable: ${(error as { code?: string }).code}`;
  }
}

/** Lasts for one stretch of work, so that a file of weights is not read again for each run. */
const states = new Map<Input, string | undefined>();

/** The first input that is no longer as it was, if any. */
export function changedInput({ inputs }: Needs): Input | undefined {
  return (Object.keys(inputs) as Input[]).find((input) => {
    if (states.size === 0) queueMicrotask(() => states.clear());
    if (!states.has(input)) states.set(input, stateOf(input));
    return states.get(input) !== inputs[input];
  });
}
