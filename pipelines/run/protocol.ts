/** The messages between the pool and its workers. */
import type { Result } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { Traces } from "../../core/trace.ts";
import type { Needs } from "./needs.ts";
import type { UserScheme } from "./user_scheme.ts";

/** Slots of the shared array in which a worker shows that simulated time advances. */
export const BEATS = 0;
export const NOW_MS = 1;

export type SchemeFile = Pick<UserScheme, "path" | "codeDigest">;

export type Request =
  | { pulse: Int32Array; schemeFiles: readonly SchemeFile[] }
  | { scenario: Scenario; newTraces: Traces };

export type Outcome = { result: Result; needs: Needs } | { error: string; isInput: boolean };

/** Every text that stands under one of `keys`, at any depth of a scenario. */
function namesIn(value: unknown, keys: readonly string[], found = new Set<string>()): Set<string> {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return found;
  for (const inner of Array.isArray(value) ? value : Object.values(value)) {
    namesIn(inner, keys, found);
  }
  for (const key of keys) {
    const name = Reflect.get(value, key);
    if (typeof name === "string") found.add(name);
  }
  return found;
}

/** The names of the traces that a scenario uses. */
export function tracesUsedBy(scenario: Scenario): string[] {
  return [...namesIn(scenario, ["trace"])];
}

/** Those of `all` that a scenario uses, for a flow or for a queue. */
export function schemesUsedBy(scenario: Scenario, all: readonly UserScheme[] = []): UserScheme[] {
  if (all.length === 0) return [];
  const names = namesIn(scenario, ["scheme", "id"]);
  return all.filter((user) => names.has(user.scheme.id));
}
