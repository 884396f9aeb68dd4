/** The picture of `trace --plot`. */
import { tracePeriodMs } from "../../../core/trace.ts";
import { timeSeriesStack } from "../../charts/kinds.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { traceSeries } from "../../traces/describe.ts";
import type { LoadedTrace } from "../../traces/types.ts";
import { binMsFor } from "./run.ts";

/** A trace's capacity, or a log's run, drawn as a simulated run is. */
export function tracePlot(loaded: LoadedTrace): Spec {
  const binMs = binMsFor(tracePeriodMs(loaded.trace) / 1000);
  const scheme = loaded.log ? "Logged run" : "Link capacity";
  const stack = timeSeriesStack(traceSeries(loaded, binMs).map((row) => ({ scheme, ...row })))
    .map((panel) => ({ ...panel, title: undefined, heightPx: 110 }));
  return toSpec({ width: "column", rows: [[stack]], styles: { [scheme]: { color: "#000000" } } }, {
    title: loaded.name,
    notes: [`Read as ${loaded.format}; bins of ${binMs} ms`],
  });
}
