/** Why Figure 12's flows stray from their shares. */
import { departurePercent, fig12 } from "../figures/fig12.ts";
import { groups } from "../tables/stats.ts";
import { defineStudy } from "./study.ts";

export const delayedAcks = defineStudy({
  id: "delayed-acks",
  title: "Figure 12 with and without delayed ACKs",
  runs: (context) =>
    fig12.runs(context).flatMap((run) => {
      const flows = run.scenario.flows.map((flow) => ({ ...flow, params: { packetsPerAck: 1 } }));
      return [
        { ...run, acks: "Delayed" },
        { ...run, acks: "Of each packet", scenario: { ...run.scenario, flows } },
      ];
    }),
  rows: (runs) =>
    groups(runs, (run) => run.acks).flatMap((own) =>
      fig12.rows(own).map((row) => ({
        "ACKs": own[0].acks,
        "Far RTT (ms)": String(row.far_rtt_ms),
        "RTT ratio, with queuing": row.queued_rtt_ratio.toFixed(2),
        "Throughput ratio": row.throughput_ratio.toFixed(2),
        "Range of the runs": [row.throughput_ratio_min, row.throughput_ratio_max]
          .map((ratio) => ratio.toFixed(2)).join("–"),
        "Departure (%)": departurePercent(row).toFixed(0),
      }))
    ),
});
