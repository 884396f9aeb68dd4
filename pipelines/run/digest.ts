import { createHash } from "node:crypto";

export function digest(...parts: (string | Uint8Array | Uint32Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex");
}
