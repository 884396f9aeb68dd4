import { FITTED_UTILIZATION_AXIS, FRONTIER_STYLE, tradeoffPanel } from "../charts/tradeoff.ts";
import { configOf } from "../run/configs.ts";
import { groups } from "../tables/stats.ts";
import { listed } from "../tables/words.ts";
import { defineFigure } from "./figure.ts";
import { of, schemeNumbers, type SchemeRow, tradeoffOf, withAdded } from "./setups/cellular.ts";
import { type Entrant, entrantRuns, MODERN_PATH, RTTS_MS } from "./setups/modern.ts";
import { meansOf, perTraceRows } from "./setups/per_trace.ts";

const NEWER: readonly Entrant[] = [
  configOf("bbr3"),
  { scheme: "bbr3", label: "BBRv3+FQ-CoDel", queue: { id: "fq-codel" } },
  ...["cubic-fq-codel", "prague", "udp-prague"].map((id) => configOf(id)),
];
const FOR_SCALE = ["cubic", "bbr", "cubic-codel"];
const FRONTIER = "Frontier of the rivals";

type TodayRow = SchemeRow & { rtt_ms: number; trace: string };

const isNewer = (row: TodayRow): boolean => NEWER.some(({ label }) => label === row.scheme);
const usesMore = (a: TodayRow, b: TodayRow): boolean => a.utilization > b.utilization;
const waitsLess = (a: TodayRow, b: TodayRow): boolean => a.p95_delay_ms < b.p95_delay_ms;
const beats = (a: TodayRow, b: TodayRow): boolean => usesMore(a, b) && waitsLess(a, b);

/** For each RTT, the schemes' means and their rows on each trace. */
function contests(rows: TodayRow[]): { means: TodayRow[]; traces: TodayRow[][] }[] {
  return groups(rows, (row) => row.rtt_ms).map((own) => {
    const [means, ...traces] = groups(own, (row) => row.trace);
    return { means, traces };
  });
}

/** The newer schemes whose means stand to ABC's as `relation` says, with the RTT if at only one. */
function winners(rows: TodayRow[], relation: typeof beats): string[] {
  const wins = contests(rows).flatMap(({ means }) =>
    means.filter((row) => isNewer(row) && relation(row, of(means, "abc")))
  );
  return groups(wins, (row) => row.scheme).map(([{ scheme, rtt_ms }, ...others]) =>
    others.length > 0 ? scheme : `${scheme} (at ${rtt_ms} ms)`
  );
}

export const today = defineFigure({
  id: "today",
  title: "ABC beside BBRv3, FQ-CoDel and L4S",
  caption: "One backlogged flow of each scheme, averaged over the traces; up and to the left is " +
    "better. Both Pragues cross DualPI2. The dashed line joins the rivals that no other rival " +
    "beats on both counts. The table's last columns count the traces on which a scheme beats ABC " +
    `on both counts, and on which ABC beats it. ${MODERN_PATH}`,
  ours: [
    "DualPI2 marks at 10 ms, as the L4Span base station does, and not at Linux's default of 1 ms",
  ],
  runs: (context) => {
    const [abc, ...rest] = withAdded(["abc", ...FOR_SCALE], context);
    const others = rest.filter(({ label }) => !NEWER.some((config) => config.label === label));
    return RTTS_MS.flatMap((rttMs) =>
      [abc, ...NEWER, ...others].flatMap((config) => entrantRuns(config, rttMs, context))
    );
  },
  rows: (runs): TodayRow[] =>
    groups(runs, (run) => run.rttMs).flatMap((own) =>
      perTraceRows(own).map((row) => ({ rtt_ms: own[0].rttMs, ...row }))
    ),
  chart: (rows) => ({
    width: "page",
    lettered: true,
    rows: [
      contests(rows).map(({ means }) => {
        const rivals = [...means.filter(isNewer), ...FOR_SCALE.map((id) => of(means, id))];
        return tradeoffPanel({
          title: `RTT of ${means[0].rtt_ms} ms`,
          points: means.map((row) => tradeoffOf(row, "p95_delay_ms")),
          frontier: {
            name: FRONTIER,
            rivals: rivals.map((row) => tradeoffOf(row, "p95_delay_ms")),
          },
          y: FITTED_UTILIZATION_AXIS,
          heightPx: 210,
        });
      }),
    ],
    styles: { [FRONTIER]: FRONTIER_STYLE },
  }),
  numbers: (rows) =>
    schemeNumbers(meansOf(rows), "p95_delay_ms", (row) => ({ "RTT (ms)": row.rtt_ms })),
  table: (rows) =>
    contests(rows).flatMap(({ means, traces }) =>
      means.map((row, index) => {
        const abc = of(means, "abc");
        const count = (test: typeof beats): string =>
          row === abc
            ? "–"
            : String(traces.filter((own) => test(own[index], of(own, "abc"))).length);
        return {
          "RTT (ms)": String(row.rtt_ms),
          "Scheme": row.scheme,
          "Utilization (%)": (100 * row.utilization).toFixed(0),
          "Util. / ABC": (row.utilization / abc.utilization).toFixed(2),
          "p95 packet delay (ms)": row.p95_delay_ms.toFixed(0),
          "Delay / ABC": (row.p95_delay_ms / abc.p95_delay_ms).toFixed(2),
          "Beats ABC": count(beats),
          "Beaten": count((rival, own) => beats(own, rival)),
        };
      })
    ),
  answer: (rows) => {
    const own = contests(rows).map(({ means }) => of(means, "abc")).map((row) =>
      `${(100 * row.utilization).toFixed(0)}% and ${row.p95_delay_ms.toFixed(0)} ms at an RTT of ` +
      `${row.rtt_ms} ms`
    );
    const [both, more, less] = [beats, usesMore, waitsLess].map((test) =>
      listed(winners(rows, test))
    );
    const verdict = both ? `ABC is beaten by ${both}` : "no newer scheme beats ABC";
    return `On average over the traces, ${verdict} on both utilization and p95 packet delay. ` +
      `ABC has ${own.join(", and ")}. It loses on utilization to ${more || "none"}, and on ` +
      `delay to ${less || "none"}.`;
  },
});
