/** How cost grows with the scheme, the duration, the number of flows and the size of a trace. */
import { join } from "node:path";
import { SCHEMES } from "../core/catalog.ts";
import { pathScenario, traceLink } from "../core/scenario/path.ts";
import type { Scenario } from "../core/scenario/scenario.ts";
import { coexistenceScenario } from "../pipelines/figures/fig13.ts";
import { writeFile } from "../pipelines/host/files.ts";
import { loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import { commonFlow, fastest, type Finding, probe, rateOf, timed } from "./measure.ts";

const GIB_IN_MIB = 1024;

/** Runs every scheme, and so leaves the process as a worker's is: warm, and compiled for them all. */
export async function schemeCosts(): Promise<Finding[]> {
  const { traces, downlink } = await loadTraceSet(undefined);
  const options = { traces: { link: traces.find(({ name }) => name === downlink)!.trace } };
  const timings = fastest(
    SCHEMES.map(({ id }) => () =>
      timed(pathScenario({ scheme: id, link: traceLink("link") }), options)
    ),
    5,
  );
  const cubic = timings[SCHEMES.findIndex(({ id }) => id === "cubic")];
  return SCHEMES.map(({ id }, i) => ({
    name: `time of a 140 s run, ${id} / cubic`,
    value: timings[i].seconds / cubic.seconds,
    detail: `${(1000 * timings[i].seconds).toFixed(1)} ms on ${downlink}`,
  }));
}

/** 100,000 web transfers, and so a million at ten times the duration. */
const SHORT_FLOWS = pathScenario({
  scheme: "cubic",
  link: { kind: "fixed", mbps: 150 },
  source: { kind: "short-flows", sizes: "lognormal", bytes: 10_000, perS: 1000 },
  rttMs: 20,
  durationS: 100,
});

function memoryGrowth(name: string, scenario: Scenario, hasFlags = true): Finding {
  const [short, long] = [1, 10].map((times) => {
    const args = [
      "scenario",
      JSON.stringify({ ...scenario, durationS: times * scenario.durationS }),
    ];
    // The compiler's threads add to some peaks and not to others, so take the median.
    return [1, 2, 3].map(() => probe(args, { hasFlags }).peakMiB).sort((a, b) => a - b)[1];
  });
  return {
    name: `memory at 10× the duration, ${name}`,
    value: long / short,
    detail: `${short.toFixed(0)} and ${long.toFixed(0)} MiB`,
  };
}

export function durationCosts(): Finding[] {
  const fig13 = coexistenceScenario({ load: 0.5, weighting: "max-min", seed: 1 });
  const [short, long] = fastest(
    [1, 10].map((times) => () => timed({ ...fig13, durationS: times * fig13.durationS })),
  );
  return [
    memoryGrowth("one Cubic flow", commonFlow(140)),
    memoryGrowth("Figure 13", fig13),
    memoryGrowth("Figure 13, without V8's flags", fig13, false),
    memoryGrowth("a million short flows", SHORT_FLOWS),
    {
      name: "time at 10× the duration, Figure 13",
      value: long.seconds / short.seconds,
      detail: `${short.seconds.toFixed(2)} and ${long.seconds.toFixed(2)} s`,
    },
  ];
}

/** On Figure 13's link, whose packets in flight still fit a processor's cache. */
export function flowCosts(): Finding[] {
  return ["cubic", "abc"].map((scheme) => {
    const [one, many] = fastest(
      [1, 1000].map((flows) => () =>
        timed(pathScenario({ link: { kind: "fixed", mbps: 96 }, scheme, flows }))
      ),
    );
    return {
      name: `time a packet, 1000 flows / one, ${scheme} at 96 Mbit/s`,
      value: rateOf(one) / rateOf(many),
      detail: `${(1e9 / rateOf(many)).toFixed(0)} and ${(1e9 / rateOf(one)).toFixed(0)} ns`,
    };
  });
}

/** A 1 Gbit/s link in Mahimahi's format: 250 lines for every 3 ms. */
function* gigabitLines(durationS: number): Iterable<string> {
  for (let second = 0; second < durationS; second++) {
    const times = Array.from({ length: 1000 }, (_, ms) => 1000 * second + ms + 1);
    yield times.map((timeMs) => `${timeMs}\n`.repeat(timeMs % 3 === 0 ? 84 : 83)).join("");
  }
}

export function traceCosts(folder: string): Finding[] {
  const [short, long] = [90, 900].map((durationS) => {
    const path = join(folder, `gigabit-${durationS}`);
    writeFile(path, gigabitLines(durationS));
    return { path, ...probe(["cli", "trace", path]) };
  });
  const flags = ["--duration", "900", "--buffer", "12500", "--no-cache"];
  const run = probe(["cli", "sim", "--trace", long.path, ...flags]);
  return [
    {
      name: "time to load a trace 10× as long",
      value: long.seconds / short.seconds,
      detail: `${short.seconds.toFixed(2)} and ${long.seconds.toFixed(2)} s`,
    },
    {
      name: "GiB for 15 minutes of a 1 Gbit/s trace",
      value: run.peakMiB / GIB_IN_MIB,
      detail: `ABC, ${run.seconds.toFixed(0)} s`,
    },
  ];
}
