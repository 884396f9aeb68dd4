import type { FlowSpec } from "../../core/scenario/scenario.ts";
import { MTU_BYTES, TCP_HEADER_BYTES } from "../../core/units.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import {
  OVER_TIME_OURS,
  overTime,
  overTimeChart,
  shownRows,
  stacksOf,
} from "./setups/over_time.ts";

const LIMITED_FLOWS = 200;
const LIMITED_BITS_PER_S = 1e6;

const limited: FlowSpec = {
  scheme: "abc",
  source: {
    kind: "poisson",
    bytes: MTU_BYTES - TCP_HEADER_BYTES,
    perS: LIMITED_BITS_PER_S / (8 * MTU_BYTES) / LIMITED_FLOWS,
  },
};

export const fig20 = defineFigure({
  id: "fig20",
  title: "Figure 20: ABC beside application-limited flows",
  caption:
    `One backlogged ABC flow, alone and with ${LIMITED_FLOWS} ABC flows that together send ` +
    "1 Mbit/s and so cannot answer an accelerate. Throughput and delay are over all flows.",
  conclusion:
    "Flows that have too little data to answer an accelerate do no harm. The link stays " +
    "busy, and the queue stays short.",
  ours: [...OVER_TIME_OURS, "Each limited flow sends full packets at Poisson times"],
  runs: (context) => {
    const alone = overTime({ scheme: "abc", label: "One backlogged flow" }, context);
    const flows = [...alone.scenario.flows, ...Array<FlowSpec>(LIMITED_FLOWS).fill(limited)];
    return [alone, {
      scheme: `With ${LIMITED_FLOWS} limited flows`,
      scenario: { ...alone.scenario, flows },
    }];
  },
  rows: shownRows,
  chart: (rows) => {
    const titles = ["Alone", `With ${LIMITED_FLOWS} others`];
    return overTimeChart(
      stacksOf(rows, "ABC").map(([rate, queue], i) => [{ ...rate, title: titles[i] }, queue]),
    );
  },
  claims: (_rows, [{ result: alone }, { result: mixed }]) => [
    within({
      id: "utilization",
      claim: "Utilization with the limited flows less that without",
      paper: "stays high",
      measured: 100 * (mixed.utilization - alone.utilization),
      atLeast: -10,
      atMost: 10,
      unit: " points",
      digits: 1,
    }),
    within({
      id: "queue",
      claim: "p95 queuing delay with the limited flows over that without",
      paper: "stays low",
      measured: mixed.p95QueueMs / alone.p95QueueMs,
      atMost: 1.5,
      unit: "×",
    }),
  ],
  finding: (_rows, { measured }) =>
    `The limited flows change utilization by ${measured("utilization")}. With them, the p95 ` +
    `queuing delay is ${measured("queue")} what it is without.`,
});
