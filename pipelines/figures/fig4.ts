import { REFERENCE, SHADE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { mean } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import {
  BIN_MS,
  binRows,
  bottleneckUtilization,
  CROSSING_MBPS,
  CROSSING_S,
  regionLayer,
  stacked,
  STEP_S,
  timeLayer,
  WIRED_HOP,
  WIRED_MBPS,
  wirelessHop,
} from "./setups/two_links.ts";

const WIRED_REGION = "Wired bottleneck";
const REGIMES = [
  { bottleneck: "wireless", own: "w_abc", other: "w_cubic" },
  { bottleneck: "wired", own: "w_cubic", other: "w_abc" },
] as const;

export const fig4 = defineFigure({
  id: "fig4",
  title: "Figure 4: ABC behind a drop-tail link",
  caption: "One ABC flow crosses a wired drop-tail link and then an ABC link whose rate steps " +
    `every ${STEP_S} s. The smaller of its two windows rules. The RTT is 100 ms, and each buffer ` +
    "holds 250 packets.",
  conclusion:
    "ABC follows whichever link is the bottleneck. On the wireless link, w_abc rules and " +
    "the queue is short. On the drop-tail link, w_cubic rules and the flow behaves as Cubic " +
    "does.",
  ours: [
    `The wired link has ${WIRED_MBPS} Mbit/s`,
    `The wireless steps are ${CROSSING_MBPS.join(", ")} Mbit/s, ${CROSSING_S} s in all`,
    `Bins of ${BIN_MS} ms`,
  ],
  runs: () => [{
    scenario: {
      durationS: CROSSING_S,
      hops: [WIRED_HOP, wirelessHop(CROSSING_MBPS)],
      flows: [{ scheme: "abc" }],
      record: { binMs: BIN_MS },
    },
  }],
  rows: ([{ result }]) => {
    const { abcPackets, cubicPackets } = result.series!.flows[0].probes;
    return binRows(result, CROSSING_MBPS).map((row, bin) => ({
      ...row,
      bottleneck: row.wireless_mbps > WIRED_MBPS ? "wired" : "wireless",
      w_abc_packets: abcPackets[bin]!,
      w_cubic_packets: cubicPackets[bin]!,
    }));
  },
  chart: (rows) => {
    const shade = regionLayer(rows, (row) => row.bottleneck === "wired" ? WIRED_REGION : undefined);
    return {
      width: "column",
      rows: [[stacked([{
        y: { title: "Rate (Mbit/s)", domain: [0, 21] },
        layers: [
          shade,
          timeLayer("steps", "Wireless link", rows, (row) => row.wireless_mbps),
          timeLayer("line", "Wired link", [rows[0], rows.at(-1)!], () => WIRED_MBPS),
          timeLayer("line", "ABC", rows, (row) => row.throughput_mbps),
        ],
      }, {
        y: { title: "Queuing delay (ms)" },
        layers: [shade, timeLayer("line", "ABC", rows, (row) => row.queue_ms)],
      }, {
        y: { title: "Window (packets)" },
        layers: [
          shade,
          timeLayer("line", "w_abc", rows, (row) => row.w_abc_packets),
          timeLayer("line", "w_cubic", rows, (row) => row.w_cubic_packets),
        ],
      }], CROSSING_S)]],
      styles: {
        [WIRED_REGION]: SHADE,
        "Wireless link": { color: "#009E73" },
        "Wired link": REFERENCE,
        "w_abc": { color: "#882255" },
        "w_cubic": { color: "#0072B2" },
      },
    };
  },
  claims: (rows) => [
    within({
      id: "throughput",
      claim: "Throughput as a share of the smaller capacity",
      paper: "tracks it",
      measured: 100 * bottleneckUtilization(rows),
      atLeast: 85,
      unit: "%",
      digits: 1,
    }),
    ...REGIMES.map(({ bottleneck, own, other }) => {
      const bins = rows.filter((row) => row.bottleneck === bottleneck);
      return within({
        id: `${bottleneck}-window`,
        claim: `Time in which ${own} is the smaller window, with the ${bottleneck} bottleneck`,
        paper: "it is the smaller",
        measured: 100 *
          mean(bins.map((row) => Number(row[`${own}_packets`] < row[`${other}_packets`]))),
        above: 50,
        unit: "%",
        digits: 0,
      });
    }),
  ],
  finding: (_rows, { measured }) =>
    `The flow gets ${measured("throughput")} of the smaller capacity. The bottleneck's window is ` +
    `the smaller one for ${measured("wireless-window")} of the time on the wireless link, and ` +
    `${measured("wired-window")} on the wired one.`,
});
