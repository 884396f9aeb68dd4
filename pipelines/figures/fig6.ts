import { bitRateMbps } from "../../core/wifi/phy.ts";
import { WIFI_SETTINGS } from "../../core/wifi/spec.ts";
import { markedLines } from "../charts/kinds.ts";
import { REFERENCE, SHADE } from "../charts/style.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { groups, unique } from "../tables/stats.ts";
import { listed } from "../tables/words.ts";
import { loadScenario, MODEL_NOTE, OUR_CHANNEL } from "./setups/wifi.ts";

const LINKS = [1, 4, 7];
const STEP_MBPS = 2;
const MAX_LOAD_MBPS = 40;
const DURATION_S = 30;
const PAPER_ERROR_PERCENT = 5;
const PAPER_BAND = `Paper: ±${PAPER_ERROR_PERCENT}%`;
const CAP = WIFI_SETTINGS.rateCap.default;

/** A load beyond the bit rate would show nothing new. */
function loadsOf(mcs: number): number[] {
  const length = Math.floor(Math.min(MAX_LOAD_MBPS, bitRateMbps(mcs)) / STEP_MBPS);
  return Array.from({ length }, (_, i) => (i + 1) * STEP_MBPS);
}

export const fig6 = defineFigure({
  id: "fig6",
  title: "Figure 6: The access point's estimate of the link rate",
  caption:
    `Each point is the mean of ${DURATION_S} s of estimates while UDP is sent at that rate. ` +
    "The true capacity is the throughput of a separate, backlogged run. The estimate is capped at " +
    "twice the dequeue rate.",
  conclusion:
    "The access point knows the link rate to within 5% even when the user sends far less, " +
    "unless the cap holds the estimate down.",
  ours: [
    OUR_CHANNEL,
    `The three links are MCS ${LINKS.join(", ")}`,
    `The load rises in steps of ${STEP_MBPS} Mbit/s`,
  ],
  note: MODEL_NOTE,
  runs: () =>
    LINKS.flatMap((mcs) => [
      // The truth has a seed of its own, and runs for longer so that its noise is negligible.
      {
        mcs,
        loadMbps: Infinity,
        scenario: { ...loadScenario({ mcs }, bitRateMbps(mcs), 10 * DURATION_S), seed: 0 },
      },
      ...loadsOf(mcs).map((loadMbps, index) => ({
        mcs,
        loadMbps,
        scenario: {
          ...loadScenario({ mcs, record: "means" }, loadMbps, DURATION_S),
          seed: index + 1,
        },
      })),
    ]),
  rows: (runs) =>
    groups(runs, (run) => run.mcs).flatMap(([backlogged, ...loaded]) =>
      loaded.map(({ mcs, loadMbps, result }) => ({
        mcs,
        load_mbps: loadMbps,
        estimate_mbps: result.hops[0].report!.estimateMbps[0],
        uncapped_mbps: result.hops[0].report!.uncappedMbps[0],
        cap_mbps: CAP * loadMbps,
        true_mbps: backlogged.result.throughputMbps,
      }))
    ),
  chart: (rows) => {
    const right = MAX_LOAD_MBPS + 1;
    const top = Math.ceil(1.15 * Math.max(...rows.map((row) => row.true_mbps)));
    const truths = unique(rows.map((row) => row.true_mbps));
    const bands = truths.map((mbps) => {
      const error = mbps * PAPER_ERROR_PERCENT / 100;
      return { series: PAPER_BAND, x: null, y: mbps - error, y2: mbps + error };
    });
    const estimates = rows.map((row) => ({
      series: `MCS ${row.mcs}`,
      x: row.load_mbps,
      y: row.estimate_mbps,
    }));
    return {
      styles: {
        "True capacity": { color: "#222222" },
        "Cap": REFERENCE,
        [PAPER_BAND]: SHADE,
        "MCS 1": { color: "#009E73", shape: "square" },
        "MCS 4": { color: "#D55E00", shape: "triangle-up" },
        "MCS 7": { color: "#0072B2", shape: "circle" },
      },
      width: "column",
      rows: [[{
        x: { title: "Offered load (Mbit/s)", domain: [0, right] },
        y: { title: "Estimated link rate (Mbit/s)", domain: [0, top] },
        heightPx: 170,
        layers: [
          { kind: "boxes", points: bands },
          { kind: "rules", points: truths.map((y) => ({ series: "True capacity", x: null, y })) },
          { kind: "line", points: [0, top].map((y) => ({ series: "Cap", x: y / CAP, y })) },
          ...markedLines(estimates, "faint"),
        ],
      }]],
    };
  },
  claims: (rows) =>
    groups(rows.filter((row) => row.cap_mbps >= row.true_mbps), (row) => row.mcs).map((link) =>
      within({
        id: `error-mcs${link[0].mcs}`,
        claim: `The estimate's largest error at MCS ${
          link[0].mcs
        }, where the cap is above the truth`,
        paper: `within ${PAPER_ERROR_PERCENT}%`,
        measured: 100 *
          Math.max(...link.map((row) => Math.abs(row.estimate_mbps / row.true_mbps - 1))),
        atMost: PAPER_ERROR_PERCENT,
        unit: "%",
        digits: 1,
      })
    ),
  finding: (_rows, { measured }) =>
    `Where the cap is above the true capacity, the largest error is ` +
    `${listed(LINKS.map((mcs) => `${measured(`error-mcs${mcs}`)} at MCS ${mcs}`))}.`,
});
