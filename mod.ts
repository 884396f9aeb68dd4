/**
 * abcsim as a library. All that is exported here stays compatible in later releases.
 *
 * ```ts
 * const result = simulate(pathScenario({ scheme: "abc", link: { kind: "fixed", mbps: 24 } }));
 * console.log(result.utilization, result.p95QueueMs);
 * ```
 *
 * @module
 */
import { SCHEMES } from "./core/catalog.ts";
import type { Note, Result } from "./core/metrics/result.ts";
import type { Scenario } from "./core/scenario/scenario.ts";
import type { Discipline, Scheme } from "./core/scheme.ts";
import { simulate as simulateWithTaps } from "./core/simulate.ts";
import type { Traces } from "./core/trace.ts";
import type { LoadedTrace, LoadedTraceSet, ReadOptions } from "./pipelines/traces/types.ts";

/** What `simulate` takes beside the scenario. */
export interface SimulateOptions {
  /** The traces that the scenario's links name. */
  traces?: Traces;
  /** Schemes and queues beside the built-in ones. */
  schemes?: readonly (Scheme | Discipline)[];
  /** Called with each of the result's `notes`. Default: print each text once, on standard error. */
  onNote?(note: Note): void;
}

const printed = new Set<string>();

function printOnce({ text }: Note): void {
  if (!printed.has(text)) console.warn(`abcsim: note: ${text}`);
  printed.add(text);
}

/**
 * Runs a scenario. The result depends on nothing but the arguments.
 * Throws an InputError if the scenario is impossible, and a RunError if a scheme misbehaves.
 */
export function simulate(scenario: Scenario, options: SimulateOptions = {}): Result {
  const { traces, schemes, onNote = printOnce } = options;
  const result = simulateWithTaps(scenario, { traces, schemes });
  for (const note of result.notes) onNote(note);
  return result;
}

// These load on first use, so that a scheme which imports "abcsim" needs no package.

/** Reads a trace file of any layout. */
export async function readTrace(path: string, options?: ReadOptions): Promise<LoadedTrace> {
  return (await import("./pipelines/traces/read.ts")).readTrace(path, options);
}

/**
 * Loads `paper`, `lte`, `synthetic`, one of their traces as `SET/NAME`, or a folder of traces.
 * `options` apply only to a folder's files.
 */
export async function loadTraceSet(name: string, options?: ReadOptions): Promise<LoadedTraceSet> {
  return (await import("./pipelines/traces/sets/sets.ts")).loadForLibrary(name, options);
}

/** Imports and checks a scheme's file, in which "abcsim" names this module. */
export async function loadScheme(file: string | URL): Promise<Scheme> {
  return (await import("./pipelines/run/load_scheme.ts")).loadScheme(file);
}

/** The ids of the built-in congestion control schemes. */
export const SCHEME_IDS: readonly string[] = Object.freeze(SCHEMES.map((scheme) => scheme.id));

export { InputError, RunError } from "./core/input/errors.ts";
export { type Disturbances, type PathOptions, pathScenario } from "./core/scenario/path.ts";
export { builtInController, builtInQueue, builtInScheme } from "./core/built_in.ts";
export { CE, ECT0, ECT1, NOT_ECT } from "./core/net/packet.ts";
export { mark } from "./core/queues/mark.ts";
export {
  defineQueue,
  defineScheme,
  type Discipline,
  type Scheme,
  type WithFields,
} from "./core/scheme.ts";

export type { Random } from "./core/engine/random.ts";
export type { Params, ParamSpec, ParamSpecs, ParamValue, ValuesOf } from "./core/input/params.ts";
export type {
  Completion,
  Delays,
  Distribution,
  Distributions,
  FlowResult,
  FlowSeries,
  HopResult,
  HopSeries,
  Note,
  Probes,
  Result,
  Series,
  SizeClass,
  TestedResult,
} from "./core/metrics/result.ts";
export type { Fifo } from "./core/net/fifo.ts";
export type { CapacityMeter } from "./core/net/link.ts";
export type { Endpoints, Packet, Sink } from "./core/net/packet.ts";
export type { Queue, QueueContext } from "./core/net/queue.ts";
export type { RateStep } from "./core/net/schedule.ts";
export type {
  FlowSpec,
  HopSpec,
  LinkSpec,
  QueueSpec,
  Scenario,
  SizeTable,
  SourceSpec,
  VaryingDelay,
  Workload,
} from "./core/scenario/scenario.ts";
export type { Trace, Traces } from "./core/trace.ts";
export type {
  Congestion,
  Controller,
  Echo,
  EcnFeedback,
  FlowContext,
  SentPacket,
  Status,
  TcpState,
  TransportOptions,
} from "./core/transport/controller.ts";
export type { WifiSpec } from "./core/wifi/spec.ts";
export type {
  LinkLog,
  LoadedTrace,
  LoadedTraceSet,
  ReadOptions,
  UnusedColumn,
} from "./pipelines/traces/types.ts";
