import { deserialize, serialize } from "node:v8";
import type { Result } from "../../core/metrics/result.ts";

/** A result as it is stored. JSON would turn NaN, the delay of no packets, into null. */
export function encodeResult(result: Result): Uint8Array {
  return serialize(result);
}

export function decodeResult(bytes: Uint8Array): Result {
  return deserialize(bytes);
}
