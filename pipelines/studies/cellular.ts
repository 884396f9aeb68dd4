/** Why some cellular claims miss: the same runs, with one thing changed at a time. */
import { type PathOptions, traceLink } from "../../core/scenario/path.ts";
import type { HopSpec } from "../../core/scenario/scenario.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { fig20 } from "../figures/fig20.ts";
import type { Figure } from "../figures/figure.ts";
import { type SchemeRun, schemeRun } from "../figures/setups/cellular.ts";
import { configOf, type SchemeConfig } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { VARIANT_NAMES } from "./abc_parts.ts";
import { crossTable, defineStudy, percent } from "./study.ts";

/** A scheme, and a change to the path with its description. */
type Case = readonly [config: SchemeConfig, change?: string, path?: Path];
type Path = Partial<PathOptions> & { jitterEachWayMs?: number };

function caseRun(
  config: SchemeConfig,
  trace: string,
  { jitterEachWayMs, ...path }: Path = {},
): SchemeRun {
  const run = schemeRun(config, { ...path, link: traceLink(trace) });
  if (jitterEachWayMs === undefined) return run;
  const { hops, ackHops = [] } = run.scenario;
  const jittered = (hop: HopSpec): HopSpec => ({ ...hop, jitterMs: jitterEachWayMs });
  return {
    ...run,
    scenario: { ...run.scenario, hops: hops.map(jittered), ackHops: ackHops.map(jittered) },
  };
}

/** Means over the traces, relative to ABC's on the same path, as in the summary table. */
function againstAbc(id: string, title: string, cases: readonly Case[]): Figure {
  return defineStudy({
    id,
    title,
    runs: ({ traces }) =>
      cases.flatMap(([config, change = "as in the paper", path], index) =>
        [config, configOf("abc")].flatMap((each) =>
          traces.map(({ name }) => ({
            index,
            change,
            ...caseRun(each, name, path),
          }))
        )
      ),
    rows: (runs) =>
      groups(runs, (run) => run.index).map((pair) => {
        const [own, abc] = groups(pair, (run) => run.scheme).map(meanMeasures);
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

function buffer(id: string, bufferPackets: number): Case {
  return [configOf(id), `${bufferPackets}-packet buffer`, { bufferPackets }];
}

const rtt = (id: string, rttMs: number): Case => [configOf(id), `${rttMs} ms RTT`, { rttMs }];

function jitter(id: string, ms: number): Case {
  return [configOf(id), `${ms} ms of jitter each way`, { jitterEachWayMs: ms }];
}

const foresight = defineStudy({
  id: "foresight",
  title: "PK-ABC with less tolerance of a queue",
  runs: ({ uplink }) =>
    ["abc", "pk-abc"].flatMap((id) =>
      [50, 20, 0].map((thresholdMs) =>
        schemeRun(configOf(id, { thresholdMs }), { link: traceLink(uplink) })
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

const FLOOR_SCHEMES: readonly SchemeConfig[] = [
  { ...configOf("abc", { variant: "paper" }), label: VARIANT_NAMES.paper },
  { ...configOf("abc", { variant: "authors" }), label: VARIANT_NAMES.authors },
  { ...configOf("abc", { variant: "authors", minWindowPackets: 1 }), label: "The same, minimum 1" },
  configOf("cubic-codel"),
  configOf("vegas"),
];

const windowFloor = defineStudy({
  id: "window-floor",
  title: "Figure 11 with the minimum window of the authors' code",
  runs: ({ downlink }) =>
    [1, 8, 16].flatMap((flows) =>
      FLOOR_SCHEMES.map((config) => ({
        flows,
        ...schemeRun(config, { link: traceLink(downlink), flows }),
      }))
    ),
  rows: (runs) =>
    crossTable(
      runs,
      ["Flows", (run) => String(run.flows)],
      (run) => run.scheme,
      ([{ result }]) => `${percent(result.utilization)}% at ${result.p95DelayMs.toFixed(0)} ms`,
    ),
});

export const CELLULAR_STUDIES: readonly Figure[] = [
  againstAbc("sprout", "Sprout's delay target against the RTT", [
    [configOf("sprout")],
    rtt("sprout", 50),
    rtt("sprout", 20),
    [configOf("sprout", { targetTicks: 7 })],
    [configOf("sprout", { percentile: 50 })],
  ]),
  againstAbc("verus", "Verus against its buffer and its delay ratio", [
    [configOf("verus")],
    buffer("verus", 100),
    buffer("verus", 25),
    [configOf("verus", { maxDelayRatio: 2 })],
    [configOf("verus", { maxDelayRatio: 1.2 })],
  ]),
  againstAbc("copa", "Copa against jitter and δ", [
    [configOf("copa")],
    [configOf("copa", { mode: "default" })],
    ...[1, 4, 10].map((ms) => jitter("copa", ms)),
    [configOf("copa", { delta: 1 })],
  ]),
  againstAbc("bbr", "BBR beside an ABC that tolerates a longer queue", [
    [configOf("bbr")],
    buffer("bbr", 100),
    ...[200, 600].map((thresholdMs): Case => [configOf("abc", { thresholdMs })]),
  ]),
  againstAbc(
    "buffers",
    "The schemes that fill the buffer, against its size",
    ["cubic", "pcc"].flatMap((id): Case[] => [[configOf(id)], buffer(id, 200), buffer(id, 100)]),
  ),
  againstAbc("explicit", "XCP, RCP and VCP with the choices that the paper leaves open", [
    [configOf("xcp")],
    [configOf("xcp", { fairness: false })],
    [configOf("xcp", { variant: "original" })],
    [configOf("xcpw")],
    [configOf("abc", { thresholdMs: 20 })],
    [configOf("abc", { thresholdMs: 0 })],
    [configOf("rcp")],
    [configOf("rcp", { beta: 0.1 })],
    [configOf("rcp", { variant: "original" })],
    [configOf("vcp")],
    [configOf("vcp", { rttScaling: false })],
  ]),
  foresight,
  limitedFlows,
  windowFloor,
];
