import { traceLink } from "../../core/scenario/path.ts";
import { meanMeasures } from "../experiments/results/measures.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { acrossChart } from "./setups/across.ts";
import {
  abcOutsideFrontier,
  ALL_SCHEMES,
  of,
  schemeNumbers,
  schemeRun,
  withAdded,
} from "./setups/cellular.ts";
import { heldIn } from "./setups/phrases.ts";

const RTTS_MS = [20, 50, 100, 200];
/** Theorem 1 asks for δ > 2τ/3, which the usual 133 ms just misses at 200 ms. */
const LONG_PATH = { rttMs: 200, deltaMs: 134 };

export const fig21 = defineFigure({
  id: "fig21",
  title: "Figure 21: The effect of the round-trip time",
  caption: "The means of Figure 8 at four minimum RTTs. Delay here is queuing alone.",
  conclusion:
    "ABC has the best tradeoff at every RTT from 20 to 200 ms, although Cubic+CoDel and " +
    "Cubic+PIE do better as the RTT falls.",
  ours: [
    `δ stays 133 ms, except ${LONG_PATH.deltaMs} ms at an RTT of ${LONG_PATH.rttMs} ms, to satisfy Theorem 1`,
  ],
  runs: (context) =>
    RTTS_MS.flatMap((rttMs) =>
      withAdded(ALL_SCHEMES, context).flatMap((config) => {
        const slowed = config.label === "ABC" && rttMs === LONG_PATH.rttMs;
        const tuned = slowed ? { ...config, params: { deltaMs: LONG_PATH.deltaMs } } : config;
        return context.traces.map(({ name }) => ({
          rttMs,
          ...schemeRun(tuned, { link: traceLink(name), rttMs }),
        }));
      })
    ),
  rows: (runs) =>
    groups(runs, (run) => [run.rttMs, run.scheme]).map((own) => ({
      rtt_ms: own[0].rttMs,
      scheme: own[0].scheme,
      ...meanMeasures(own),
    })),
  chart: (rows) =>
    acrossChart(rows, {
      title: "Minimum RTT (ms)",
      ticks: RTTS_MS,
      setting: (row) => row.rtt_ms,
      delay: "p95_queue_ms",
    }),
  numbers: (rows) => schemeNumbers(rows, "p95_queue_ms", (row) => ({ "RTT (ms)": row.rtt_ms })),
  claims: (rows) =>
    groups(rows, (row) => row.rtt_ms).map((own) => {
      const { rtt_ms } = own[0];
      return abcOutsideFrontier(own, {
        id: `frontier-${rtt_ms}`,
        where: `at an RTT of ${rtt_ms} ms`,
        delay: "p95_queue_ms",
      });
    }),
  finding: (rows, { claims }) => {
    const ends = [RTTS_MS[0], RTTS_MS.at(-1)].map((rttMs) => {
      const own = rows.filter((row) => row.rtt_ms === rttMs);
      const [abc, codel] = ["abc", "cubic-codel"].map((id) => 100 * of(own, id).utilization);
      return `At ${rttMs} ms it uses ${abc.toFixed(0)}% of the link, and Cubic+CoDel ` +
        `${codel.toFixed(0)}%.`;
    });
    return [`ABC is outside the frontier of prior schemes at ${heldIn(claims)} RTTs.`, ...ends]
      .join(" ");
  },
});
