/** The simulated schemes beside measurements of the real ones, on Verizon-LTE-short. */
import { readFileSync } from "node:fs";
import { type PathOptions, traceLink } from "../../core/scenario/path.ts";
import { schemeRun } from "../figures/setups/cellular.ts";
import { configOf, type SchemeConfig } from "../run/configs.ts";
import { fromCsv } from "../tables/csv.ts";
import { defineStudy, percent } from "./study.ts";

type Direction = "downlink" | "uplink";

const UTILIZATION_TOLERANCE = 0.05;
const DELAY_TOLERANCE = 0.25;
const DIRECTIONS: readonly Direction[] = ["downlink", "uplink"];

/** Linux 6.18 through Mahimahi, one run each. docs/published.md has the method. */
const LINUX_CSV = new URL("../../validation/linux.csv", import.meta.url);

export const linux = defineStudy({
  id: "linux",
  title: "The baselines beside Linux",
  runs: (context) =>
    fromCsv(readFileSync(LINUX_CSV, "utf8"))
      .toSorted((a, b) => a.scheme === b.scheme ? 0 : a.scheme < b.scheme ? -1 : 1)
      .map((real) => {
        const link: Direction = real.link.endsWith(".up") ? "uplink" : "downlink";
        const config = configOf(real.scheme, real.scheme === "bbr" ? { ackAggregation: true } : {});
        return { link, real, ...schemeRun(config, { link: traceLink(context[link]) }) };
      }),
  rows: (runs) =>
    runs.map(({ scheme, link, real, result }) => {
      const met = Math.abs(result.utilization - +real.utilization) <= UTILIZATION_TOLERANCE &&
        Math.abs(result.meanQueueMs / +real.mean_queue_ms - 1) <= DELAY_TOLERANCE &&
        Math.abs(result.p95QueueMs / +real.p95_queue_ms - 1) <= DELAY_TOLERANCE;
      return {
        "Scheme": scheme,
        "Link": link,
        "Utilization (%)": `${percent(result.utilization)} / ${percent(+real.utilization)}`,
        "Mean queuing (ms)": `${result.meanQueueMs.toFixed(1)} / ${real.mean_queue_ms}`,
        "p95 queuing (ms)": `${result.p95QueueMs.toFixed(0)} / ${real.p95_queue_ms}`,
        "In band": met ? "yes" : "NO",
      };
    }),
});

interface Published {
  config: SchemeConfig;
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
  ...[100, 150, 250].map((bufferPackets): Published => ({
    config: configOf("vegas"),
    source: HOTNETS,
    path: { bufferPackets },
    points: { uplink: [0.911, 342], downlink: [0.93, 592] },
  })),
  {
    config: configOf("verus"),
    source: HOTNETS,
    path: SMALL_BUFFER,
    points: { uplink: [0.863, 355], downlink: [0.822, 420] },
  },
  {
    config: configOf("verus"),
    source: RERUN,
    path: SMALL_BUFFER,
    points: { uplink: [0.884, 426] },
  },
  {
    config: configOf("sprout"),
    source: RERUN,
    points: { uplink: [0.153, 135], downlink: [0.125, 141] },
  },
  {
    config: configOf("sprout"),
    source: "Real, first 20 s",
    path: { durationS: 20 },
    points: { downlink: [0.1, 146] },
  },
  { config: configOf("sprout"), source: HOTNETS, points: HOTNETS_SPROUT },
  { config: configOf("sprout", { targetTicks: 7 }), source: HOTNETS, points: HOTNETS_SPROUT },
];

export const published = defineStudy({
  id: "published",
  title: "Vegas, Verus and Sprout beside published points",
  runs: (context) =>
    PUBLISHED.flatMap(({ config, source, path, points }) =>
      DIRECTIONS.filter((link) => points[link]).map((link) => (
        {
          link,
          source,
          point: points[link]!,
          ...schemeRun(config, { ...path, link: traceLink(context[link]) }),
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
