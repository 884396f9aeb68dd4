import { US_PER_MS } from "../../core/units.ts";
import { bitRateMbps, FULL_FRAME_BYTES, fullAmpduFrames } from "../../core/wifi/phy.ts";
import type { Point } from "../charts/chart.ts";
import { horizontalRule } from "../charts/kinds.ts";
import { PAPER_STYLE, REFERENCE } from "../charts/style.ts";
import { near } from "../claims/claims.ts";
import { groups, mean, sum } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { loadScenario, MODEL_NOTE, OUR_CHANNEL } from "./setups/wifi.ts";

const MCS = 7;
/** Up to the link's capacity, so that batches of every size occur. */
const LOADS_MBPS = [12, 18, 24, 30, 36];
/** Long enough for the slope to be steady to 1% from seed to seed. */
const DURATION_S = 300;
/** The batches of each size that are drawn; the means are over all of them. */
const DRAWN_BATCHES = 60;
const PAPER_MAX_MS = 20;
const PAPER_MAX = "Paper's maximum";
const TOP_MS = 22;
const AIRTIME = "Paper's slope, S/R";
/** S/R. */
export const FRAME_US = 8 * FULL_FRAME_BYTES / bitRateMbps(MCS);

/**
 * Equation 6 describes a batch that is sent once. A collision makes it pay for its frames again, so
 * the mean over all batches is steeper; both are drawn.
 */
const KINDS = {
  "sample": "One batch",
  "mean": "Mean of all",
  "mean-sent-once": "Mean of those sent once",
};

type Kind = keyof typeof KINDS;
type BatchRow = { kind: Kind; frames: number; inter_ack_ms: number; batches: number };

function pointsOf(rows: readonly BatchRow[], kind: Kind): (Point & { x: number; y: number })[] {
  return rows.filter((row) => row.kind === kind)
    .map((row) => ({ series: KINDS[kind], x: row.frames, y: row.inter_ack_ms }));
}

/** The slope of the least-squares line through one kind of means. */
export function slopeUs(rows: readonly BatchRow[], kind: Kind): number {
  const points = pointsOf(rows, kind);
  const centre = mean(points.map(({ x }) => x));
  return US_PER_MS * sum(points.map(({ x, y }) => (x - centre) * y)) /
    sum(points.map(({ x }) => (x - centre) ** 2));
}

function rowsOfSize(batches: readonly { frames: number; ms: number; once: boolean }[]): BatchRow[] {
  const row = (kind: Kind, some: typeof batches): BatchRow => ({
    kind,
    frames: some[0].frames,
    inter_ack_ms: mean(some.map((batch) => batch.ms)),
    batches: some.length,
  });
  const stride = Math.ceil(batches.length / DRAWN_BATCHES);
  return [
    row("mean", batches),
    row("mean-sent-once", batches.filter((batch) => batch.once)),
    ...batches.filter((_, i) => i % stride === 0).map((batch) => row("sample", [batch])),
  ];
}

export const fig5 = defineFigure({
  id: "fig5",
  title: "Figure 5: Inter-ACK time against batch size",
  caption:
    "The time from one Block ACK to the next, against the frames in the batch. Waiting for " +
    "the channel scatters it, but each frame adds S/R, its size over the bit rate, to the mean. The " +
    `dots are up to ${DRAWN_BATCHES} batches of each size; the few above ${TOP_MS} ms are off the ` +
    "chart, but count in the means.",
  conclusion:
    "Inter-ACK times vary, up to 20 ms, but their mean rises by S/R for each frame in the " +
    "batch. So one batch of any size predicts how long a full batch would take.",
  ours: [
    OUR_CHANNEL,
    `The MCS is ${MCS}`,
    `UDP runs at ${LOADS_MBPS.join(", ")} Mbit/s, for ${DURATION_S} s each`,
  ],
  note: MODEL_NOTE,
  runs: () =>
    LOADS_MBPS.map((mbps, index) => ({
      scenario: {
        ...loadScenario({ mcs: MCS, record: "batches" }, mbps, DURATION_S),
        seed: index + 1,
      },
    })),
  rows: (runs): BatchRow[] => {
    const batches = runs.flatMap(({ result }) => {
      const { frames, attempts, interAckMs } = result.hops[0].report!;
      return interAckMs.map((ms, i) => ({ frames: frames[i], ms, once: attempts[i] === 1 }));
    }).sort((a, b) => a.frames - b.frames);
    return groups(batches, (batch) => batch.frames).flatMap(rowsOfSize);
  },
  chart: (rows) => {
    const full = fullAmpduFrames(MCS);
    const airtime = [0, full + 1].map((x) => ({ series: AIRTIME, x, y: x * FRAME_US / US_PER_MS }));
    return {
      styles: {
        [KINDS.sample]: { color: "#0072B2" },
        [KINDS.mean]: { color: "#000000" },
        [KINDS["mean-sent-once"]]: { color: "#D55E00" },
        [AIRTIME]: PAPER_STYLE,
        [PAPER_MAX]: REFERENCE,
      },
      width: "column",
      rows: [[{
        x: { title: "Batch size b (frames)", domain: [0, full + 1] },
        y: { title: "Inter-ACK time (ms)", domain: [0, TOP_MS] },
        heightPx: 170,
        layers: [
          { kind: "dots", points: pointsOf(rows, "sample") },
          { kind: "line", points: pointsOf(rows, "mean") },
          { kind: "line", points: pointsOf(rows, "mean-sent-once") },
          { kind: "line", points: airtime },
          horizontalRule(PAPER_MAX, PAPER_MAX_MS),
        ],
      }]],
    };
  },
  claims: (rows) => [near({
    id: "slope",
    claim: "Each frame adds S/R to the mean inter-ACK time of all batches",
    measured: slopeUs(rows, "mean"),
    paper: Math.round(FRAME_US),
    percent: 5,
    unit: " µs",
    digits: 1,
  })],
  finding: (rows, { measured }) =>
    `Each frame adds ${measured("slope")} to the mean, and S/R is ${FRAME_US.toFixed(1)} µs. ` +
    "Among the batches that were sent only once, it adds " +
    `${slopeUs(rows, "mean-sent-once").toFixed(1)} µs.`,
});
