/** Reads a user's file, and tells from what the readers make of it whether it holds rates or delays. */
import { messageOf } from "../../core/input/errors.ts";
import { type Content, delayFromBytes, traceFromBytes } from "../../pipelines/traces/bytes.ts";
import type { DelayOptions, LoadedDelay, LoadedTrace } from "../../pipelines/traces/types.ts";

export type Kind = "trace" | "delay";

export type Loaded = LoadedTrace | LoadedDelay;

/** What one reader made of a file: its contents, or the reason for refusing it. */
export interface Read {
  readonly options: DelayOptions;
  readonly loaded?: Loaded;
  readonly refusal?: string;
}

export interface Survey {
  /** `either` if the same numbers would do for both kinds. A reader may still lack an option. */
  readonly holds: Kind | "both" | "either" | "neither";
  readonly reads: Partial<Record<Kind, Read>>;
}

/** Options that supply what a file may leave unsaid. They only test its kind, and no run uses them. */
const TRIAL_OPTIONS: Record<Kind, readonly DelayOptions[]> = {
  trace: ["Mbps", "bps"].flatMap((unit) => [{ unit }, { unit, intervalMs: 100 }]),
  delay: [{ kind: "rtt" }, { kind: "rtt", unit: "ms", intervalMs: 100 }],
};

export async function readAs(
  kind: Kind,
  file: Content,
  name: string,
  options: DelayOptions = {},
): Promise<Read> {
  try {
    const read = kind === "trace" ? traceFromBytes : delayFromBytes;
    return { options, loaded: await read(file, name, options) };
  } catch (error) {
    return { options, refusal: messageOf(error) };
  }
}

export async function surveyOf(file: Content, name: string): Promise<Survey> {
  const trialReading = async (kind: Kind): Promise<Loaded | undefined> => {
    for (const options of TRIAL_OPTIONS[kind]) {
      const { loaded } = await readAs(kind, file, name, options);
      if (loaded) return loaded;
    }
    return undefined;
  };
  const trace = await readAs("trace", file, name);
  const rates = (trace.loaded ?? await trialReading("trace")) as LoadedTrace | undefined;
  // Such a file may be large, and has no column that could be a delay.
  if (trace.loaded && rates!.format === "mahimahi") return { holds: "trace", reads: { trace } };
  const delay = await readAs("delay", file, name);
  const reads = { trace, delay };
  if (rates?.unused?.some(({ kind }) => kind === "delay")) return { holds: "both", reads };
  const delays = delay.loaded ?? (!trace.loaded && await trialReading("delay"));
  if (rates) return { holds: delays ? "either" : "trace", reads };
  // Rates with a damaged cell read as delays with a lost probe, so bare numbers prove nothing.
  if (delays && (delays as LoadedDelay).columnName) return { holds: "delay", reads };
  return { holds: delay.loaded ? "either" : "neither", reads };
}
