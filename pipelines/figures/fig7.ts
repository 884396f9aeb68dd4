import { traceLink } from "../../core/scenario/path.ts";
import {
  FRONTIER_STYLE,
  MAGNIFIED,
  MAGNIFIED_STYLE,
  magnifiedStack,
  nearFocus,
  tradeoffPanel,
} from "../charts/tradeoff.ts";
import { frontierGainAt } from "../claims/frontier.ts";
import { basicMeasures } from "../experiments/results/measures.ts";
import { configOf } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { capitalized } from "../tables/words.ts";
import { defineFigure } from "./figure.ts";
import {
  abcOutsideFrontier,
  ALL_SCHEMES,
  DEFAULT_PATH,
  of,
  priorTradeoffs,
  resultOf,
  schemeNumbers,
  schemeRun,
  tradeoffOf,
  withAdded,
} from "./setups/cellular.ts";
import { heldIn } from "./setups/phrases.ts";

const PANELS: Readonly<Record<string, { title: string; where: string }>> = {
  downlink: { title: "Downlink", where: "on the downlink" },
  uplink: { title: "Uplink", where: "on the uplink" },
  series: { title: "Uplink, then downlink", where: "over both links in series" },
};

const FRONTIER = "Frontier of prior schemes. XCPw is not one: the paper introduces it";

/** Keeps both links in series backlogged, which measures what the pair can carry. */
const FLOOD = configOf("udp");

export const fig7 = defineFigure({
  id: "fig7",
  title: "Figure 7: Utilization against delay on LTE",
  caption: "One backlogged flow of each scheme; up and to the left is better. The lower row " +
    "magnifies the frames in the upper one. The dashed line joins " +
    "the prior schemes that no other beats on both counts. XCPw is left out of it, because it is " +
    "the paper's own improvement of XCP. In (c) both links run the scheme's " +
    "queue, and utilization is relative to what a sender that floods the pair gets through. " +
    DEFAULT_PATH,
  conclusion:
    "On each path, ABC lies well outside the frontier of the schemes that came before it. " +
    "Those with as little delay leave much of the link unused, and those that fill the link " +
    "have long queues.",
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
  chart: (rows, { hidden }) => {
    const scatters = groups(rows, (row) => row.panel).map((panel) => ({
      title: PANELS[panel[0].panel].title,
      points: panel.filter((row) => !hidden.has(row.scheme))
        .map((row) => tradeoffOf(row, "p95_delay_ms")),
      frontier: { name: FRONTIER, rivals: priorTradeoffs(panel, "p95_delay_ms") },
      heightPx: 190,
    }));
    const crowds = scatters.map(({ points }) => nearFocus(points));
    const magnify = crowds.every(({ length }) => length > 0) && crowds.some((c) => c.length > 3);
    return {
      width: "page",
      lettered: true,
      rows: [
        scatters.map((each, i) => magnify ? magnifiedStack(each, crowds[i]) : tradeoffPanel(each)),
      ],
      styles: { [FRONTIER]: FRONTIER_STYLE, [MAGNIFIED]: MAGNIFIED_STYLE },
    };
  },
  numbers: (rows) => schemeNumbers(rows, "p95_delay_ms", (row) => ({ "Panel": row.panel })),
  claims: (rows) =>
    groups(rows, (row) => row.panel).map((panel) => {
      const id = panel[0].panel;
      return abcOutsideFrontier(panel, { id, where: PANELS[id].where, delay: "p95_delay_ms" });
    }),
  finding: (rows, { claims }) => {
    const panels = groups(rows, (row) => row.panel).map((panel) => {
      const { gain, delayMs } = tradeoffOf(of(panel, "abc"), "p95_delay_ms");
      const line = frontierGainAt(priorTradeoffs(panel, "p95_delay_ms"), delayMs);
      return `${capitalized(PANELS[panel[0].panel].where)} it has ${gain.toFixed(0)}% at ` +
        `${delayMs.toFixed(0)} ms, ` +
        (line === undefined
          ? "less delay than any."
          : `where the frontier has ${line.toFixed(0)}%.`);
    });
    return [`ABC is outside the frontier in ${heldIn(claims)} panels.`, ...panels].join(" ");
  },
});
