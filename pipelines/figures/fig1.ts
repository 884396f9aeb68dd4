import { horizontalRule } from "../charts/kinds.ts";
import { PAPER_STYLE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { DEFAULT_PATH, resultOf, withAdded } from "./setups/cellular.ts";
import {
  OVER_TIME_OURS,
  overTime,
  overTimeChart,
  shownRows,
  stacksOf,
  wholeRunNumbers,
} from "./setups/over_time.ts";
import { aboveOrBelow } from "./setups/phrases.ts";

const PAPER_PEAK_MS = 1500;
const PAPER_PEAK = "Paper: Cubic's highest delay";

export const fig1 = defineFigure({
  id: "fig1",
  title: "Figure 1: Four schemes on an LTE downlink",
  caption: "Each scheme's throughput is drawn over the link's capacity, with the queuing delay " +
    `beneath. All panels share their scales. ${DEFAULT_PATH}`,
  conclusion:
    "Cubic fills the link, but queues packets for up to 1500 ms. Verus swings widely and " +
    "queues too. Cubic+CoDel keeps the queue short and leaves capacity unused. ABC nearly " +
    "fills the link, with a queue as short as CoDel's.",
  ours: OVER_TIME_OURS,
  runs: (context) =>
    withAdded(["cubic", "verus", "cubic-codel", "abc"], context).map((config) =>
      overTime(config, context)
    ),
  rows: shownRows,
  chart: (rows, { hidden }) => {
    const [[rate, queue], ...others] = stacksOf(rows);
    const peak = horizontalRule(PAPER_PEAK, PAPER_PEAK_MS);
    return {
      ...overTimeChart([[rate, { ...queue, layers: [...queue.layers, peak] }], ...others], hidden),
      styles: { [PAPER_PEAK]: PAPER_STYLE },
    };
  },
  numbers: wholeRunNumbers,
  claims: (_rows, runs) => {
    const [cubic, verus, codel, abc] = ["cubic", "verus", "cubic-codel", "abc"].map((id) =>
      resultOf(runs, id)
    );
    return [
      within({
        id: "cubic-queue",
        claim: "Cubic's queuing delay passes a second",
        paper: `up to ${PAPER_PEAK_MS} ms`,
        measured: cubic.maxQueueMs,
        above: 1000,
        unit: " ms",
        digits: 0,
      }),
      within({
        id: "utilization",
        claim: "ABC's utilization less Cubic+CoDel's",
        paper: "well above",
        measured: 100 * (abc.utilization - codel.utilization),
        atLeast: 15,
        tie: 0,
        base: 100 * codel.utilization,
        unit: " points",
        digits: 1,
      }),
      within({
        id: "abc-queue",
        claim: "ABC's p95 queuing delay over Cubic+CoDel's",
        paper: "similar",
        measured: abc.p95QueueMs / codel.p95QueueMs,
        atMost: 1.5,
        unit: "×",
      }),
      within({
        id: "verus-queue",
        claim: "Verus's p95 queuing delay over ABC's",
        paper: "much higher",
        measured: verus.p95QueueMs / abc.p95QueueMs,
        atLeast: 2,
        tie: 1,
        unit: "×",
      }),
    ];
  },
  finding: (_rows, { measured }) =>
    `Cubic's queuing delay reaches ${measured("cubic-queue")}, and Verus's p95 is ` +
    `${measured("verus-queue")} ABC's. ABC's utilization is ` +
    `${aboveOrBelow(measured("utilization"))} Cubic+CoDel's, at ${measured("abc-queue")} its ` +
    `p95 queuing delay.`,
});
