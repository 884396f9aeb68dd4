import { DEFAULTS } from "../../core/scenario/scenario.ts";
import { SHADE } from "../charts/style.ts";
import { near, within } from "../claims/claims.ts";
import { sum } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import {
  BIN_MS,
  type BinRow,
  binRows,
  regionLayer,
  stacked,
  STEP_S,
  timeLayer,
  WIRED_HOP,
  WIRED_MBPS,
  wirelessHop,
} from "./setups/two_links.ts";

/** All below the wired rate, as in the paper, and on both sides of half of it. They repeat. */
const WIRELESS_MBPS = [8, 10, 5, 3, 4, 9, 11];
const OFF_S = 20;
const ON_S = 40;
const FAIR_MBPS = WIRED_MBPS / 2;

const REGIONS = {
  alone: { about: "without cross traffic", legend: undefined },
  wireless: {
    about: "with cross traffic and a wireless bottleneck",
    legend: "With Cubic, wireless bottleneck",
  },
  wired: {
    about: "with cross traffic and a wired bottleneck",
    legend: "With Cubic, wired bottleneck",
  },
} as const;

function regionOf({ time_s, wireless_mbps }: BinRow): keyof typeof REGIONS {
  if (time_s % (OFF_S + ON_S) < OFF_S) return "alone";
  return wireless_mbps < FAIR_MBPS ? "wireless" : "wired";
}

/** The median over packets, each bin's packets being taken at the bin's mean. */
function medianQueueMs(rows: readonly BinRow[]): number {
  let left = sum(rows.map((row) => row.throughput_mbps)) / 2;
  const sorted = rows.toSorted((a, b) => (a.queue_ms ?? 0) - (b.queue_ms ?? 0));
  return sorted.find((row) => (left -= row.throughput_mbps) <= 0)?.queue_ms ?? NaN;
}

/** The mean throughput in one kind of region, over the ideal. */
export function shareOfIdeal(
  rows: readonly (BinRow & { region: string; ideal_mbps: number })[],
  region: string,
): number {
  const own = rows.filter((row) => row.region === region);
  return sum(own.map((row) => row.throughput_mbps)) / sum(own.map((row) => row.ideal_mbps));
}

export const fig10 = defineFigure({
  id: "fig10",
  title: "Figure 10: ABC with cross traffic on a wired link",
  caption: `An ABC flow shares a ${WIRED_MBPS} Mbit/s drop-tail link with an on-off Cubic flow, ` +
    "and then crosses an ABC link alone. The ideal rate is the smaller of the wireless rate and " +
    "a fair share of the wired link. RTTs are 100 ms, and each buffer holds 250 packets.",
  conclusion:
    "ABC stays near its ideal rate as cross traffic comes and goes, and as the bottleneck " +
    "moves between the links. Without cross traffic its queue is short.",
  ours: [
    `The wireless rate steps through ${WIRELESS_MBPS.join(", ")} Mbit/s, ${STEP_S} s each`,
    `Cubic is off for ${OFF_S} s and on for ${ON_S} s, in a run of ${DEFAULTS.durationS} s`,
    `Bins of ${BIN_MS} ms; the median delay is of the bins' means, weighted by their traffic`,
  ],
  runs: () => [{
    scenario: {
      durationS: DEFAULTS.durationS,
      hops: [WIRED_HOP, wirelessHop(WIRELESS_MBPS)],
      flows: [{ scheme: "abc" }, {
        scheme: "cubic",
        route: [0],
        startS: OFF_S,
        source: { kind: "on-off" as const, onS: ON_S, offS: OFF_S },
      }],
      record: { binMs: BIN_MS },
    },
  }],
  rows: ([{ result }]) =>
    binRows(result, WIRELESS_MBPS).map((row, bin) => ({
      ...row,
      region: regionOf(row),
      ideal_mbps: regionOf(row) === "wired" ? FAIR_MBPS : row.wireless_mbps,
      cross_traffic_mbps: result.series!.flows[1].throughputMbps[bin],
    })),
  chart: (rows) => {
    const shade = regionLayer(rows, (row) => REGIONS[row.region].legend);
    return {
      width: "column",
      rows: [[stacked([{
        y: { title: "Rate (Mbit/s)", domain: [0, WIRED_MBPS] },
        heightPx: 120,
        layers: [
          shade,
          timeLayer("steps", "Wireless link", rows, (row) => row.wireless_mbps),
          timeLayer("line", "ABC", rows, (row) => row.throughput_mbps),
          timeLayer("steps", "Ideal", rows, (row) => row.ideal_mbps),
        ],
      }, {
        y: { title: "Queuing delay (ms)" },
        layers: [shade, timeLayer("line", "ABC", rows, (row) => row.queue_ms)],
      }], DEFAULTS.durationS)]],
      styles: {
        [REGIONS.wireless.legend]: { color: "#FBF1BF" },
        [REGIONS.wired.legend]: SHADE,
        "Wireless link": { color: "#009E73" },
        "Ideal": { color: "#222222", dash: [3, 2] },
      },
    };
  },
  claims: (rows) => [
    ...Object.entries(REGIONS).map(([id, { about }]) =>
      near({
        id: `${id}-throughput`,
        claim: `Mean throughput over the ideal, ${about}`,
        paper: 1,
        percent: 25,
        measured: shareOfIdeal(rows, id),
        unit: "×",
      })
    ),
    within({
      id: "alone-queue",
      claim: `Median queuing delay ${REGIONS.alone.about}`,
      paper: "low",
      measured: medianQueueMs(rows.filter((row) => row.region === "alone")),
      below: 60,
      unit: " ms",
      digits: 0,
    }),
  ],
  finding: (_rows, { measured }) =>
    `Alone, ABC gets ${measured("alone-throughput")} the ideal rate, with a median queuing delay ` +
    `of ${measured("alone-queue")}. With cross traffic it gets ` +
    `${measured("wireless-throughput")} at a wireless bottleneck, and ` +
    `${measured("wired-throughput")} at a wired one.`,
});
