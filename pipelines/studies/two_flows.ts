/**
 * Goodputs that others measured with real kernels, beside ours. Source A is the README of
 * heistp/l4s-tests (commit e21cd91a); B is `ect1-tests/ect1-l4s/l4s-s1-oneflow` of
 * L4STeam/l4steam.github.io (commit 43b12daf). Both ran the TCP Prague of 2020–21.
 */
import type { FlowSpec, HopSpec, Scenario } from "../../core/scenario/scenario.ts";
import { MTU_BYTES } from "../../core/units.ts";
import { seeds } from "../figures/setups/sharing.ts";
import { configOf } from "../run/configs.ts";
import { groups, mean } from "../tables/stats.ts";
import { defineStudy } from "./study.ts";

const QUEUES = {
  "DualPI2": { id: "dualpi2" },
  // At 5 Mbit/s a packet waits up to 2.4 ms for an opportunity, where a shaper lets it through.
  "DualPI2, 3.4 ms step": { id: "dualpi2", params: { stepMs: 3.4 } },
  "FQ-CoDel": { id: "fq-codel" },
  "CoDel with ECN": { id: "codel", params: { variant: "linux", ecn: true } },
} satisfies Record<string, HopSpec["queue"]>;

/** A flow, and its published goodput. */
type Entry = readonly [scheme: string, rttMs: number, mbps: number];

interface Case {
  source: "A" | "B";
  queue: keyof typeof QUEUES;
  mbps: number;
  durationS: number;
  /** The goodput is of this much time at the end of the run. */
  measuredS: number;
  entries: Entry[];
}

function pair(queue: Case["queue"], ...entries: Entry[]): Case {
  return { source: "A", queue, mbps: 50, durationS: 180, measuredS: 60, entries };
}

function lone(mbps: number, rttMs: number, durationS: number, goodputMbps: number): Case {
  const entries: Entry[] = [["prague", rttMs, goodputMbps]];
  return { source: "B", queue: "DualPI2", mbps, durationS, measuredS: durationS, entries };
}

const SLOW = [lone(5, 20, 30, 4.31), lone(5, 80, 60, 3.74), lone(5, 160, 150, 3.66)];

const CASES: readonly Case[] = [
  pair("DualPI2", ["prague", 20, 31.85], ["cubic", 20, 15.51]),
  pair("DualPI2", ["prague", 80, 29.92], ["cubic", 80, 17.48]),
  pair("DualPI2", ["prague", 20, 41.48], ["prague", 80, 5.8]),
  pair("FQ-CoDel", ["cubic", 20, 24.54], ["cubic", 80, 22.24]),
  pair("FQ-CoDel", ["cubic", 10, 25.36], ["cubic", 160, 21.32]),
  {
    ...pair("CoDel with ECN", ["prague", 20, 45.7], ["cubic", 20, 1.94]),
    durationS: 60,
    measuredS: 40,
  },
  lone(50, 20, 30, 46.19),
  lone(50, 80, 60, 36.95),
  lone(50, 160, 150, 30.61),
  ...SLOW,
  ...SLOW.map((each): Case => ({ ...each, queue: "DualPI2, 3.4 ms step" })),
];

const RUNS = 3;
/** Their shapers count each packet's Ethernet header. */
const ETHERNET_BYTES = 14;

function scenarioOf({ queue, mbps, durationS, entries }: Case, seed: number): Scenario {
  const link = { kind: "fixed", mbps: mbps * MTU_BYTES / (MTU_BYTES + ETHERNET_BYTES) } as const;
  return {
    durationS,
    seed,
    hops: [{ link, queue: QUEUES[queue], bufferPackets: 10_000 }],
    flows: entries.map(([scheme, rttMs], index): FlowSpec => ({
      scheme,
      rttMs,
      startS: index * seed / 10,
      ...(scheme === "cubic" && queue === "CoDel with ECN" && { params: { ecn: true } }),
    })),
    record: { binMs: 1000 },
  };
}

export const twoFlows = defineStudy({
  id: "two-flows",
  title: "Prague, Cubic and today's queues beside published runs",
  runs: () =>
    CASES.flatMap((each) =>
      seeds(RUNS).map((seed) => ({ each, scenario: scenarioOf(each, seed) }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.each).map((own) => {
      const { source, queue, mbps, measuredS, entries } = own[0].each;
      const oursMbps = entries.map((_, index) =>
        mean(own.flatMap(({ result }) => result.series!.flows[index].goodputMbps.slice(-measuredS)))
      );
      return {
        "Source": source,
        "Queue": queue,
        "Link (Mbit/s)": String(mbps),
        "Flows": entries.map(([id, rttMs]) => `${configOf(id).label} at ${rttMs} ms`).join(", "),
        "Published (Mbit/s)": entries.map((entry) => entry[2].toFixed(1)).join(", "),
        "Ours (Mbit/s)": oursMbps.map((value) => value.toFixed(1)).join(", "),
      };
    }),
});
