import { binMsFor } from "../../pipelines/experiments/plots/run.ts";
import { fileValue } from "../../pipelines/experiments/settings/experiment.ts";
import { parseSetting } from "../../pipelines/experiments/settings/table.ts";
import { loadTraceSet } from "../../pipelines/traces/sets/sets.ts";
import { work } from "../../playground/run/job.ts";
import { UPLINK } from "../../playground/starts.ts";
import { gridOf, hasLink, namesFile, schemesOf, stretchOf } from "../../playground/state.ts";

/** The experiment of a playground's state, with `trace` and `delay` as the contents of its files. */
export function experimentOf(state, trace, delay) {
  const files = ["trace", "uplink", "delay"].filter((name) => namesFile(state, name))
    .map((
      name,
    ) => [name, [fileValue({ name: state[name], ...name === "delay" ? delay : { trace } })]]);
  const scheme = schemesOf(state).map((text) => parseSetting("scheme", text, "Scheme"));
  return { ...gridOf(state), ...Object.fromEntries(files), scheme };
}

/** What the page gets for a state. One without a link runs on `trace`. */
export function resultsOf(given, trace) {
  const state = hasLink(given) ? given : { ...given, trace: "downlink" };
  const experiment = experimentOf(state, trace);
  const { fromS, spanS } = stretchOf(state);
  const attempts = experiment.scheme.map((scheme) => {
    const job = { experiment: { ...experiment, scheme: [scheme] }, binMs: binMsFor(2 * spanS) };
    const steps = work({ ...job, marksFromS: fromS });
    for (let step;;) {
      if ((step = steps.next()).done) return { choice: scheme.given, outcome: step.value };
    }
  });
  return { state, attempts, files: [], isWhole: true };
}

/** For the synthetic traces, and any recordings: a `resultsOf` on the usual downlink and uplink. */
export async function traceSets() {
  const names = Deno.env.get("ABCSIM_TRACES") ? ["synthetic", undefined] : ["synthetic"];
  return (await Promise.all(names.map((name) => loadTraceSet(name)))).map((set) => {
    const traceOf = ({ trace }) =>
      set.traces.find(({ name }) => name === (trace === UPLINK ? set.uplink : set.downlink)).trace;
    return { name: set.name, run: (state) => resultsOf(state, traceOf(state)) };
  });
}

/** The mean of the values between two times. */
export function meanBetween(points, fromS, untilS) {
  const values = points.filter(([timeS, value]) =>
    timeS > fromS && timeS < untilS && value !== null
  );
  return values.reduce((total, [, value]) => total + value, 0) / values.length;
}
