/** Why some cellular claims miss: the same runs, with one thing changed at a time. */
import { type PathOptions, traceLink } from "../../core/scenario/path.ts";
import type { HopSpec } from "../../core/scenario/scenario.ts";
import type { Figure } from "../figures/figure.ts";
import { type SchemeRun, schemeRun } from "../figures/setups/cellular.ts";
import { fig20 } from "../figures/fig20.ts";
import { meanMetrics } from "../tables/metrics.ts";
import { groups } from "../tables/stats.ts";
import { VARIANT_NAMES } from "./abc_parts.ts";
import { defineStudy, percent, tuned } from "./study.ts";
import type { Contender } from "../run/contenders.ts";

/** A scheme, and a change to the path with its description. */
type Variant = readonly [who: Contender, change?: string, path?: Path];
type Path = Partial<PathOptions> & { jitterEachWayMs?: number };

function variantRun(
  who: Contender,
  trace: string,
  { jitterEachWayMs, ...path }: Path = {},
): SchemeRun {
  const run = schemeRun(who, { ...path, link: traceLink(trace) });
  if (jitterEachWayMs === undefined) return run;
  const { hops, ackHops = [] } = run.scenario;
  const jittered = (hop: HopSpec): HopSpec => ({ ...hop, jitterMs: jitterEachWayMs });
  return {
    ...run,
    scenario: { ...run.scenario, hops: hops.map(jittered), ackHops: ackHops.map(jittered) },
  };
}

/** Means over the traces, relative to ABC's on the same path, as in the summary table. */
function againstAbc(id: string, title: string, variants: readonly Variant[]): Figure {
  return defineStudy({
    id,
    title,
    runs: ({ traces }) =>
      variants.flatMap(([who, change = "as in the paper", path], variant) =>
        [who, tuned("abc")].flatMap((each) =>
          traces.map(({ name }) => ({
            variant,
            change,
            ...variantRun(each, name, path),
          }))
        )
      ),
    rows: (runs) =>
      groups(runs, (run) => run.variant).map((pair) => {
        const [own, abc] = groups(pair, (run) => run.scheme).map(meanMetrics);
        return {
          "Scheme": pair[0].scheme,
          "Path": pair[0].change,
          "Utilization / ABC": (own.utilization / abc.utilization).toFixed(2),
          "ABC / utilization": (abc.utilization / own.utilization).toFixed(2),
          "p95 delay / ABC": (own.p95_delay_ms / abc.p95_delay_ms).toFixed(2),
          "Mean delay / ABC": (own.mean_delay_ms / abc.mean_delay_ms).toFixed(2),
        };
      }),
  });
}

const buffer = (
  id: string,
  bufferPackets: number,
): Variant => [tuned(id), `${bufferPackets}-packet buffer`, { bufferPackets }];
const rtt = (id: string, rttMs: number): Variant => [tuned(id), `${rttMs} ms RTT`, { rttMs }];
const jitter = (
  id: string,
  ms: number,
): Variant => [tuned(id), `${ms} ms of jitter each way`, { jitterEachWayMs: ms }];

const foresight = defineStudy({
  id: "foresight",
  title: "PK-ABC with less tolerance of a queue",
  runs: ({ uplink }) =>
    ["abc", "pk-abc"].flatMap((id) =>
      [50, 20, 0].map((thresholdMs) =>
        schemeRun(tuned(id, { thresholdMs }), { link: traceLink(uplink) })
      )
    ),
  rows: (runs) =>
    runs.map(({ scheme, result }) => ({
      "Scheme": scheme,
      "Utilization (%)": percent(result.utilization),
      "p95 queuing (ms)": result.p95QueueMs.toFixed(0),
    })),
});

const limitedFlows = defineStudy({
  id: "limited-flows",
  title: "Figure 20's flows, apart and together",
  runs: (context) => {
    const { scenario } = fig20.runs(context)[1];
    const [bulk, ...limited] = scenario.flows;
    const datagrams = limited.map((flow) => ({ ...flow, scheme: "udp" }));
    return Object.entries({
      "The backlogged flow alone": [bulk],
      "With the limited flows, as in the figure": scenario.flows,
      "The limited flows alone, as bare datagrams": datagrams,
    }).map(([traffic, flows]) => ({
      traffic,
      hasBulk: flows[0] === bulk,
      scenario: { ...scenario, flows },
    }));
  },
  rows: (runs) =>
    runs.map(({ traffic, hasBulk, result }) => ({
      "Traffic": traffic,
      "Utilization (%)": percent(result.utilization),
      "p95 queuing, all (ms)": result.p95QueueMs.toFixed(0),
      "Of the backlogged flow (ms)": hasBulk ? result.flows[0].p95QueueMs.toFixed(0) : "",
    })),
});

const FLOOR_SCHEMES: readonly Contender[] = [
  { ...tuned("abc", { variant: "paper" }), label: VARIANT_NAMES.paper },
  { ...tuned("abc", { variant: "authors" }), label: VARIANT_NAMES.authors },
  { ...tuned("abc", { variant: "authors", minWindowPackets: 1 }), label: "The same, minimum 1" },
  tuned("cubic-codel"),
  tuned("vegas"),
];

const windowFloor = defineStudy({
  id: "window-floor",
  title: "Figure 11 with the minimum window of the authors' code",
  runs: ({ downlink }) =>
    [1, 8, 16].flatMap((flows) =>
      FLOOR_SCHEMES.map((who) => ({
        flows,
        ...schemeRun(who, { link: traceLink(downlink), flows }),
      }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.flows).map((own) => ({
      "Flows": String(own[0].flows),
      ...Object.fromEntries(
        own.map((
          { scheme, result },
        ) => [scheme, `${percent(result.utilization)}% at ${result.p95DelayMs.toFixed(0)} ms`]),
      ),
    })),
});

export const CELLULAR_STUDIES: readonly Figure[] = [
  againstAbc("sprout", "Sprout's delay target against the RTT", [
    [tuned("sprout")],
    rtt("sprout", 50),
    rtt("sprout", 20),
    [tuned("sprout", { targetTicks: 7 })],
    [tuned("sprout", { percentile: 50 })],
  ]),
  againstAbc("verus", "Verus against its buffer and its delay ratio", [
    [tuned("verus")],
    buffer("verus", 100),
    buffer("verus", 25),
    [tuned("verus", { maxDelayRatio: 2 })],
    [tuned("verus", { maxDelayRatio: 1.2 })],
  ]),
  againstAbc("copa", "Copa against jitter and δ", [
    [tuned("copa")],
    [tuned("copa", { mode: "default" })],
    ...[1, 4, 10].map((ms) => jitter("copa", ms)),
    [tuned("copa", { delta: 1 })],
  ]),
  againstAbc("bbr", "BBR beside an ABC that tolerates a longer queue", [
    [tuned("bbr")],
    buffer("bbr", 100),
    ...[200, 600].map((thresholdMs): Variant => [tuned("abc", { thresholdMs })]),
  ]),
  againstAbc(
    "buffers",
    "The schemes that fill the buffer, against its size",
    ["cubic", "pcc"].flatMap((id): Variant[] => [[tuned(id)], buffer(id, 200), buffer(id, 100)]),
  ),
  againstAbc("explicit", "XCP, RCP and VCP with the choices that the paper leaves open", [
    [tuned("xcp")],
    [tuned("xcp", { fairness: false })],
    [tuned("xcp", { variant: "original" })],
    [tuned("xcpw")],
    [tuned("abc", { thresholdMs: 20 })],
    [tuned("abc", { thresholdMs: 0 })],
    [tuned("rcp")],
    [tuned("rcp", { beta: 0.1 })],
    [tuned("rcp", { variant: "original" })],
    [tuned("vcp")],
    [tuned("vcp", { rttScaling: false })],
  ]),
  foresight,
  limitedFlows,
  windowFloor,
];
