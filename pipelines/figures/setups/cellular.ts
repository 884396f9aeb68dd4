/** What the cellular figures share: the schemes, the standard run and the comparison with ABC. */
import { type PathOptions, pathScenario } from "../../../core/scenario/path.ts";
import type { Claim } from "../../claims/claims.ts";
import { outsideFrontier, type Tradeoff } from "../../claims/frontier.ts";
import { type BasicMeasures, formatted } from "../../experiments/results/measures.ts";
import { configOf, queueSpecOf, type SchemeConfig } from "../../run/configs.ts";
import type { Done, FigureContext, Run } from "../figure.ts";

/** The schemes that came before the paper. XCPw is the paper's own. */
const PRIOR = "xcp cubic-codel cubic-pie copa sprout vegas verus bbr pcc cubic".split(" ");
export const ALL_SCHEMES = ["abc", "xcp", "xcpw", ...PRIOR.slice(1)];

export const DEFAULT_PATH =
  "The path has a 100 ms RTT and a 250-packet buffer, and a run lasts 140 s.";
export const OUR_DOWNLINK =
  "The trace is the set's downlink; of the recordings, Verizon-LTE-short.down";

/** `scheme` is a label. A user's scheme never has a built-in label, so no claim can pick it up. */
export type SchemeRun = Run & { scheme: string };
export type SchemeRow = BasicMeasures & { scheme: string };

/** The paper's schemes of these ids, then the user's. */
export function withAdded(ids: readonly string[], { added }: FigureContext): SchemeConfig[] {
  const own = ids.map((id) => configOf(id));
  return [...own, ...added.filter((other) => !own.some(({ label }) => label === other.label))];
}

export function schemeRun(
  config: SchemeConfig,
  path: Omit<PathOptions, "scheme" | "params">,
): SchemeRun {
  const queue = config.over ? queueSpecOf(config.over) : path.queue;
  return {
    scheme: config.label,
    config,
    scenario: pathScenario({ ...path, queue, scheme: config.scheme, params: config.params }),
  };
}

/** The row or run of a built-in scheme. */
export function of<T extends { scheme: string }>(items: readonly T[], id: string): T {
  const { label } = configOf(id);
  return items.find((item) => item.scheme === label)!;
}

export function resultOf(runs: readonly Done<SchemeRun>[], id: string): Done<SchemeRun>["result"] {
  return of(runs, id).result;
}

export type DelayColumn = "p95_delay_ms" | "p95_queue_ms" | "mean_delay_ms";

export const DELAY_TITLES: Readonly<Record<DelayColumn, string>> = {
  p95_delay_ms: "p95 packet delay (ms)",
  p95_queue_ms: "p95 queuing delay (ms)",
  mean_delay_ms: "Mean packet delay (ms)",
};

export function logTitle(title: string): string {
  return title.replace("(ms)", "(ms, log scale)");
}

/** A line for each row, with the cells of `settingOf` before the scheme. */
export function schemeNumbers<
  T extends Pick<SchemeRow, "scheme" | "utilization" | D>,
  D extends DelayColumn,
>(
  rows: readonly T[],
  delay: D,
  settingOf: (row: T) => Record<string, string | number> = () => ({}),
): Record<string, string>[] {
  return rows.map((row) => ({
    ...Object.fromEntries(Object.entries(settingOf(row)).map(([key, value]) => [key, `${value}`])),
    "Scheme": row.scheme,
    "Utilization (%)": formatted("utilization", row.utilization),
    [DELAY_TITLES[delay]]: formatted(delay, row[delay]),
  }));
}

export function tradeoffOf(row: SchemeRow, delay: DelayColumn): Tradeoff {
  return { label: row.scheme, gain: 100 * row.utilization, delayMs: row[delay] };
}

export function priorTradeoffs(rows: readonly SchemeRow[], delay: DelayColumn): Tradeoff[] {
  return PRIOR.map((id) => tradeoffOf(of(rows, id), delay));
}

/** That ABC is outside the prior schemes' frontier among `rows`; `where` ends the sentence. */
export function abcOutsideFrontier(
  rows: readonly SchemeRow[],
  { id, where, delay }: { id: string; where: string; delay: DelayColumn },
): Claim {
  return outsideFrontier({
    id,
    claim: `ABC is outside the frontier of prior schemes ${where}`,
    own: tradeoffOf(of(rows, "abc"), delay),
    rivals: priorTradeoffs(rows, delay),
    unit: "%",
  });
}
