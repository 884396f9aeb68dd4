/** The recordings that the synthetic traces are fitted to and compared with. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../../../core/input/errors.ts";
import type { Trace } from "../../../../core/trace.ts";
import { readTrace } from "../../read.ts";
import { manifest, readRecording } from "../recordings.ts";

export interface Source {
  readonly name: string;
  readonly trace: Trace;
  /** Only packets per 100 ms are known, and the trace spreads them evenly. */
  readonly coarse: boolean;
}

async function readSource(folder: string, name: string): Promise<Source> {
  const [whole, counts] = [join(folder, name), join(folder, "coarse", `${name}.100ms.csv`)];
  if (existsSync(whole)) return { name, trace: (await readRecording(whole)).trace, coarse: false };
  if (existsSync(counts)) return { name, trace: (await readTrace(counts)).trace, coarse: true };
  throw new InputError(`found neither ${whole} nor ${counts}`);
}

/** The paper's eight, each from `NAME` or else from `coarse/NAME.100ms.csv` (`t_ms,packets`). */
export function readSources(folder: string): Promise<Source[]> {
  return Promise.all(manifest.sets.paper.map((name) => readSource(folder, name)));
}
