/** The simulated schemes beside measurements of the real ones, on Verizon-LTE-short. */
import { type PathOptions, traceLink } from "../../core/path.ts";
import { schemeRun } from "../figures/setups/cellular.ts";
import { defineStudy, percent, tuned } from "./study.ts";
import type { Contender } from "../run/contenders.ts";

type Direction = "downlink" | "uplink";
/** Utilization, and the mean and p95 queuing delay in ms. */
type Measured = readonly [number, number, number];

/** Linux 6.18 through Mahimahi, one run each. docs/validation.md has the method. */
const LINUX: readonly [Contender, Record<Direction, Measured>][] = [
  [tuned("abc"), { downlink: [0.848, 31.9, 95], uplink: [0.89, 32.8, 91] }],
  [tuned("bbr", { ackAggregation: true }), {
    downlink: [0.944, 265.4, 903],
    uplink: [0.945, 237.3, 643],
  }],
  [tuned("cubic"), { downlink: [0.988, 479.2, 1466], uplink: [0.995, 374.4, 888] }],
  [tuned("cubic-codel"), { downlink: [0.635, 32.3, 130], uplink: [0.612, 26, 96] }],
  [tuned("cubic-pie"), { downlink: [0.547, 20, 74], uplink: [0.559, 16.4, 53] }],
  [tuned("reno"), { downlink: [0.985, 347.6, 960], uplink: [0.995, 314.7, 714] }],
];
const UTILIZATION_BAND = 0.05;
const DELAY_BAND = 0.25;
const DIRECTIONS: readonly Direction[] = ["downlink", "uplink"];

export const linux = defineStudy({
  id: "linux",
  title: "The baselines beside Linux",
  runs: (context) =>
    LINUX.flatMap(([who, measured]) =>
      DIRECTIONS.map((link) => ({
        link,
        real: measured[link],
        ...schemeRun(who, { link: traceLink(context[link]) }),
      }))
    ),
  rows: (runs) =>
    runs.map(({ scheme, link, real: [utilization, meanMs, p95Ms], result }) => {
      const met = Math.abs(result.utilization - utilization) <= UTILIZATION_BAND &&
        Math.abs(result.meanQueueMs / meanMs - 1) <= DELAY_BAND &&
        Math.abs(result.p95QueueMs / p95Ms - 1) <= DELAY_BAND;
      return {
        "Scheme": scheme,
        "Link": link,
        "Utilization (%)": `${percent(result.utilization)} / ${percent(utilization)}`,
        "Mean queuing (ms)": `${result.meanQueueMs.toFixed(1)} / ${meanMs.toFixed(1)}`,
        "p95 queuing (ms)": `${result.p95QueueMs.toFixed(0)} / ${p95Ms}`,
        "In band": met ? "yes" : "NO",
      };
    }),
});

interface Published {
  who: Contender;
  source: string;
  path?: Partial<PathOptions>;
  /** Utilization and p95 packet delay in ms. */
  points: Partial<Record<Direction, readonly [number, number]>>;
}

const HOTNETS = "HotNets 2017";
const RERUN = "Reproduction";
const SMALL_BUFFER = { bufferPackets: 100 };
const HOTNETS_SPROUT = { uplink: [0.398, 175], downlink: [0.382, 179] } as const;

const PUBLISHED: readonly Published[] = [
  {
    who: tuned("vegas"),
    source: HOTNETS,
    path: SMALL_BUFFER,
    points: { uplink: [0.911, 342], downlink: [0.93, 592] },
  },
  {
    who: tuned("verus"),
    source: HOTNETS,
    path: SMALL_BUFFER,
    points: { uplink: [0.863, 355], downlink: [0.822, 420] },
  },
  { who: tuned("verus"), source: RERUN, path: SMALL_BUFFER, points: { uplink: [0.884, 426] } },
  { who: tuned("sprout"), source: RERUN, points: { uplink: [0.153, 135], downlink: [0.125, 141] } },
  {
    who: tuned("sprout"),
    source: "Real, first 20 s",
    path: { durationS: 20 },
    points: { downlink: [0.1, 146] },
  },
  { who: tuned("sprout"), source: HOTNETS, points: HOTNETS_SPROUT },
  { who: tuned("sprout", { targetTicks: 7 }), source: HOTNETS, points: HOTNETS_SPROUT },
];

export const published = defineStudy({
  id: "published",
  title: "Vegas, Verus and Sprout beside published points",
  runs: (context) =>
    PUBLISHED.flatMap(({ who, source, path, points }) =>
      DIRECTIONS.filter((link) => points[link]).map((link) => (
        {
          link,
          source,
          point: points[link]!,
          ...schemeRun(who, { ...path, link: traceLink(context[link]) }),
        }
      ))
    ),
  rows: (runs) =>
    runs.map(({ scheme, link, source, point: [utilization, delayMs], scenario, result }) => ({
      "Scheme": scheme,
      "Link": link,
      "Buffer": String(scenario.hops[0].bufferPackets),
      "Source": source,
      "Utilization (%)": `${percent(result.utilization)} / ${percent(utilization)}`,
      "p95 packet delay (ms)": `${result.p95DelayMs.toFixed(0)} / ${delayMs}`,
    })),
});
