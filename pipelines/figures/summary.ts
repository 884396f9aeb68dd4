import { traceLink } from "../../core/scenario/path.ts";
import { type Claim, near } from "../claims/claims.ts";
import { type BasicMeasures, meanMeasures } from "../experiments/results/measures.ts";
import { configOf } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure, type Done } from "./figure.ts";
import {
  DEFAULT_PATH,
  of,
  schemeNumbers,
  type SchemeRun,
  schemeRun,
  withAdded,
} from "./setups/cellular.ts";
import { PAPER_ABC, PAPER_SUMMARY } from "./setups/paper_values.ts";

const IDS = Object.keys(PAPER_SUMMARY);
/** Starts, evenly spaced over each trace. The first is the paper's, and gives the verdicts. */
const STARTS = 8;

type StartRun = SchemeRun & { start: number };

/** One scheme's means over the traces, for each start. */
function meansByStart(runs: Done<StartRun>[]): BasicMeasures[] {
  return groups(runs, (run) => run.start).map(meanMeasures);
}

/** `name` from the first start, with `name_min` and `name_max` over all of them. */
function ranged<Name extends string>(
  name: Name,
  values: number[],
): Record<Name | `${Name}_${"min" | "max"}`, number> {
  const entries = [[name, values[0]], [`${name}_min`, Math.min(...values)], [
    `${name}_max`,
    Math.max(...values),
  ]];
  return Object.fromEntries(entries);
}

export const summary = defineFigure({
  id: "summary",
  title: "The summary table of Section 1",
  caption:
    "Utilization and p95 packet delay, averaged over the traces and then divided by ABC's. " +
    `In brackets is the range when every trace is started from ${STARTS} points instead of only ` +
    `its beginning. ${DEFAULT_PATH}`,
  conclusion:
    "Over eight cellular traces, ABC uses 78% of the link at a p95 packet delay of 242 ms. " +
    "Schemes with less delay use a third less of the link, and schemes that use more have " +
    "nearly five times the delay. XCP has twice ABC's delay.",
  ours: [`The ${STARTS} starts are evenly spaced over each trace; verdicts use the first`],
  runs: (context) =>
    withAdded(IDS, context).flatMap((config) =>
      Array.from(
        { length: context.claimsOnly ? 1 : STARTS },
        (_, start) =>
          context.traces.map(({ name, periodS }) => {
            const offsetS = Math.floor(1000 * periodS * start / STARTS) / 1000;
            return { start, ...schemeRun(config, { link: traceLink(name, offsetS) }) };
          }),
      ).flat()
    ),
  rows: (runs) => {
    const schemes = groups(runs, (run) => run.scheme);
    const abc = meansByStart(schemes[0]);
    return schemes.map((own, index) => {
      const means = meansByStart(own);
      const [paperUtilization = null, paperDelay = null] = PAPER_SUMMARY[IDS[index]] ?? [];
      return {
        scheme: own[0].scheme,
        ...ranged("norm_utilization", means.map((m, i) => m.utilization / abc[i].utilization)),
        paper_norm_utilization: paperUtilization,
        ...ranged("norm_delay", means.map((m, i) => m.p95_delay_ms / abc[i].p95_delay_ms)),
        paper_norm_delay: paperDelay,
        ...ranged("utilization", means.map((m) => m.utilization)),
        ...ranged("p95_delay_ms", means.map((m) => m.p95_delay_ms)),
        ...ranged("p95_queue_ms", means.map((m) => m.p95_queue_ms)),
      };
    });
  },
  table: (rows) =>
    rows.map((row, index) => {
      const cell = (
        name: "norm_utilization" | "norm_delay" | "utilization" | "p95_delay_ms" | "p95_queue_ms",
        scale = 1,
      ): string => {
        const digits = name.startsWith("norm") ? 2 : 0;
        const [value, low, high] = [row[name], row[`${name}_min`], row[`${name}_max`]].map((v) =>
          (scale * v).toFixed(digits)
        );
        return index === 0 && digits > 0 ? value : `${value} (${low}–${high})`;
      };
      const paper = (value: number | null, abcValue: string): string =>
        index === 0 ? abcValue : value?.toFixed(2) ?? "–";
      return {
        "Scheme": row.scheme,
        "Utilization / ABC": cell("norm_utilization"),
        "Paper util.": paper(row.paper_norm_utilization, `1 (${100 * PAPER_ABC.utilization}%)`),
        "p95 delay / ABC": cell("norm_delay"),
        "Paper delay": paper(row.paper_norm_delay, `1 (${PAPER_ABC.delayMs} ms)`),
        "Utilization (%)": cell("utilization", 100),
        "p95 packet delay (ms)": cell("p95_delay_ms"),
        "p95 queuing (ms)": cell("p95_queue_ms"),
      };
    }),
  numbers: (rows) => schemeNumbers(rows, "p95_delay_ms"),
  claims: (rows): Claim[] => [
    near({
      id: "abc-utilization",
      claim: "ABC's mean utilization",
      paper: 100 * PAPER_ABC.utilization,
      plusMinus: 8,
      measured: 100 * rows[0].utilization,
      unit: "%",
      digits: 1,
    }),
    near({
      id: "abc-delay",
      claim: "ABC's mean p95 packet delay",
      paper: PAPER_ABC.delayMs,
      percent: 20,
      measured: rows[0].p95_delay_ms,
      unit: " ms",
      digits: 0,
    }),
    ...IDS.slice(1).flatMap((id) => {
      const { label } = configOf(id);
      const { norm_utilization, norm_delay } = of(rows, id);
      const [utilization, delay] = PAPER_SUMMARY[id];
      const ratio = { tie: 1, unit: "×" };
      return [
        near({
          id: `${id}-utilization`,
          claim: `${label}'s utilization over ABC's`,
          paper: utilization,
          plusMinus: 0.1,
          measured: norm_utilization,
          ...ratio,
        }),
        near({
          id: `${id}-delay`,
          claim: `${label}'s p95 packet delay over ABC's`,
          paper: delay,
          percent: 25,
          measured: norm_delay,
          ...ratio,
        }),
      ];
    }),
  ],
  finding: (_rows, { measured }) =>
    `ABC uses ${measured("abc-utilization")} of the link at ${measured("abc-delay")}. ` +
    `Cubic+CoDel has ${measured("cubic-codel-utilization")} its utilization, and Cubic ` +
    `${measured("cubic-delay")} its delay. XCP has ${measured("xcp-delay")} its delay.`,
});
