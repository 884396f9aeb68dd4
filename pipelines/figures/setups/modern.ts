/** What the figures on the schemes since the paper share. */
import { traceLink } from "../../../core/scenario/path.ts";
import type { HopSpec } from "../../../core/scenario/scenario.ts";
import type { SchemeConfig } from "../../run/configs.ts";
import type { FigureContext } from "../figure.ts";
import { type SchemeRun, schemeRun } from "./cellular.ts";

/** The paper's RTT, and that of a nearby server. */
export const RTTS_MS = [100, 20];

export const MODERN_PATH = "The buffer holds 250 packets, and a run lasts 140 s.";

/** A scheme, with the queue that it crosses if that is not its own. */
export type Entrant = SchemeConfig & { readonly queue?: HopSpec["queue"] };

export type EntrantRun = SchemeRun & { rttMs: number; trace: string };

/** One run on each trace. */
export function entrantRuns(config: Entrant, rttMs: number, context: FigureContext): EntrantRun[] {
  return context.traces.map(({ name: trace }) => (
    { rttMs, trace, ...schemeRun(config, { link: traceLink(trace), rttMs, queue: config.queue }) }
  ));
}
