import { within } from "../claims/claims.ts";
import { configOf } from "../run/configs.ts";
import { defineFigure } from "./figure.ts";
import {
  OVER_TIME_OURS,
  overTime,
  overTimeChart,
  shownRows,
  stacksOf,
} from "./setups/over_time.ts";

export const fig14 = defineFigure({
  id: "fig14",
  title: "Figure 14: BBR and ABC on an LTE downlink",
  caption:
    "BBR paces at the highest rate of its last ten round trips, so a queue builds whenever " +
    "the capacity falls. The set-up is that of Figure 1.",
  conclusion:
    "On a link that varies, BBR often sends faster than the link can carry, and builds long " +
    "queues. ABC does not.",
  ours: OVER_TIME_OURS,
  runs: (context) => ["bbr", "abc"].map((id) => overTime(configOf(id), context)),
  rows: shownRows,
  chart: (rows) => overTimeChart(stacksOf(rows)),
  claims: (_rows, [bbr, abc]) => [
    within({
      id: "bbr-queue",
      claim: "BBR's p95 queuing delay over ABC's",
      paper: "much higher",
      measured: bbr.result.p95QueueMs / abc.result.p95QueueMs,
      atLeast: 2,
      tie: 1,
      unit: "×",
    }),
  ],
  finding: (_rows, { measured }) => `BBR's p95 queuing delay is ${measured("bbr-queue")} ABC's.`,
});
