import type { Result } from "../../core/metrics/result.ts";
import type { Panel } from "../charts/chart.ts";
import { within } from "../claims/claims.ts";
import { defineFigure } from "./figure.ts";
import { groups, jainIndex, mean } from "../tables/stats.ts";
import { capitalized } from "../tables/words.ts";
import { SHARED_MBPS, sharedHop } from "./setups/sharing.ts";

const FLOWS = 5;
const GAP_S = 25;
/** The first flow leaves one gap after the last has joined. */
const LIFE_S = FLOWS * GAP_S;
const DURATION_S = LIFE_S + (FLOWS - 1) * GAP_S;
const JUDGED_S = 10;

/** Jain's index in the last seconds that have all the flows. */
export function lastJainIndex({ series }: Result): number {
  return jainIndex(
    series!.flows.map(({ throughputMbps }) =>
      mean(throughputMbps.slice(LIFE_S - JUDGED_S, LIFE_S))
    ),
  );
}

export const fig3 = defineFigure({
  id: "fig3",
  title: "Figure 3: Additive increase makes ABC fair",
  caption: `${FLOWS} ABC flows with a 100 ms RTT join and leave a ${SHARED_MBPS} Mbit/s link one ` +
    "by one. Accelerates and brakes alone scale all windows alike, so nothing evens them out.",
  conclusion:
    "With accelerates and brakes alone, flows keep whatever shares they happen to have. " +
    "Adding one packet each RTT brings them to equal shares.",
  ours: [`A flow joins every ${GAP_S} s and stays for ${LIFE_S} s`, "Rates are in bins of 1 s"],
  runs: () =>
    [false, true].map((additiveIncrease) => ({
      additiveIncrease,
      scenario: {
        durationS: DURATION_S,
        hops: [sharedHop()],
        flows: Array.from({ length: FLOWS }, (_, index) => ({
          scheme: "abc",
          params: { additiveIncrease },
          startS: index * GAP_S,
          stopS: index * GAP_S + LIFE_S,
        })),
        record: { binMs: 1000 },
      },
    })),
  rows: (runs) =>
    runs.flatMap(({ additiveIncrease, result }) =>
      result.series!.flows.flatMap(({ throughputMbps }, index) =>
        throughputMbps.slice(index * GAP_S, index * GAP_S + LIFE_S).map((throughput_mbps, bin) => ({
          additive_increase: additiveIncrease ? "with" : "without",
          flow: index + 1,
          time_s: index * GAP_S + bin,
          throughput_mbps,
        }))
      )
    ),
  chart: (rows) => ({
    width: "column",
    lettered: true,
    rows: [
      groups(rows, (row) => row.additive_increase).map((own): Panel => ({
        title: `${capitalized(own[0].additive_increase)} additive increase`,
        x: { title: "Time (s)", domain: [0, DURATION_S] },
        y: { title: "Throughput (Mbit/s)", domain: [0, 25] },
        layers: [{
          kind: "line",
          points: own.map((row) => (
            { series: `Flow ${row.flow}`, x: row.time_s, y: row.throughput_mbps }
          )),
        }],
        heightPx: 130,
        zoom: true,
      })),
    ],
  }),
  claims: (_rows, runs) =>
    runs.map(({ additiveIncrease, result }) => {
      const id = additiveIncrease ? "with" : "without";
      return within({
        id,
        claim: `Jain's index ${id} additive increase, in the last ${JUDGED_S} s with all flows`,
        measured: lastJainIndex(result),
        digits: 3,
        ...(additiveIncrease ? { paper: "fair", atLeast: 0.95 } : { paper: "unfair", below: 0.8 }),
      });
    }),
  finding: (_rows, { measured }) =>
    `With all ${FLOWS} flows, Jain's index is ${measured("without")} without additive increase, ` +
    `and ${measured("with")} with it. Equal shares would give 1.`,
});
