import { traceLink } from "../../core/scenario/path.ts";
import { tradeoffPanel, UTILIZATION_AXIS } from "../charts/kinds.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { configOf } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import {
  abcOutsideFrontier,
  ALL_SCHEMES,
  DEFAULT_PATH,
  priorTradeoffs,
  resultOf,
  schemeRun,
  tradeoffOf,
  withAdded,
} from "./setups/cellular.ts";

const PANELS: Readonly<Record<string, { title: string; where: string }>> = {
  downlink: { title: "(a) Downlink", where: "on the downlink" },
  uplink: { title: "(b) Uplink", where: "on the uplink" },
  series: { title: "(c) Uplink, then downlink", where: "over both links in series" },
};

/** Keeps both links in series backlogged, which measures what the pair can carry. */
const FLOOD = configOf("udp");

export const fig7 = defineFigure({
  id: "fig7",
  title: "Figure 7: Utilization against delay on LTE",
  caption:
    "One backlogged flow of each scheme; up and to the left is better. The dashed line joins " +
    "the prior schemes that no other beats on both counts. In (c) both links run the scheme's " +
    "queue, and utilization is relative to what a sender that floods the pair gets through. " +
    DEFAULT_PATH,
  ours: ["The traces are the set's downlink and uplink; of the recordings, Verizon-LTE-short"],
  runs: (context) => {
    const [down, up] = [traceLink(context.downlink), traceLink(context.uplink)];
    const paths = { downlink: down, uplink: up, series: [up, down] };
    return [
      { panel: "flood", ...schemeRun(FLOOD, { link: paths.series }) },
      ...Object.entries(paths).flatMap(([panel, link]) =>
        withAdded(ALL_SCHEMES, context).map((config) => ({ panel, ...schemeRun(config, { link }) }))
      ),
    ];
  },
  rows: (runs) => {
    const capacity_mbps = resultOf(runs, FLOOD.scheme).throughputMbps;
    return runs.slice(1).map(({ panel, scheme, result }) => ({
      panel,
      scheme,
      ...basicMeasures(result),
      ...(panel === "series" &&
        { capacity_mbps, utilization: result.throughputMbps / capacity_mbps }),
    }));
  },
  chart: (rows) => ({
    legend: false,
    rows: groups(rows, (row) => row.panel).map((panel) =>
      tradeoffPanel({
        title: PANELS[panel[0].panel].title,
        points: panel.map((row) => tradeoffOf(row, "p95_delay_ms")),
        rivals: priorTradeoffs(panel, "p95_delay_ms"),
        delayTitle: "p95 packet delay (ms, log scale)",
        gainAxis: UTILIZATION_AXIS,
      })
    ),
  }),
  claims: (rows) =>
    groups(rows, (row) => row.panel).map((panel) => {
      const id = panel[0].panel;
      return abcOutsideFrontier(panel, { id, where: PANELS[id].where, delay: "p95_delay_ms" });
    }),
});
