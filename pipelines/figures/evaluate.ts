/** Figures in, finished figures out: their rows, charts, tables and verdicts, in memory. */
import { DEFAULTS } from "../../core/scenario.ts";
import { tracePeriodMs } from "../../core/trace.ts";
import { type Spec, toSpec } from "../charts/spec.ts";
import type { Claim } from "../claims/claims.ts";
import { roundedRow, type Row } from "../tables/csv.ts";
import type { Figure, FigureContext } from "./figure.ts";
import { tracesUsedBy } from "../run/protocol.ts";
import { runAll, type RunOptions } from "../run/runner.ts";
import { unique } from "../tables/stats.ts";
import type { Table } from "../tables/tables.ts";
import { describeSet, type TraceSet } from "../traces/sets.ts";
import type { Contender } from "../run/contenders.ts";

export interface Evaluated {
  readonly figure: Figure;
  readonly rows: Row[];
  readonly claims: Claim[];
  readonly answer?: string;
  readonly spec?: Spec;
  readonly table?: Table;
  /** What is printed with it: where its traces came from, and its own note. */
  readonly notes: string[];
  /** The traces, the schemes and the seeds that its runs used. */
  readonly traces: string[];
  readonly schemes: string[];
  readonly seeds: number[];
}

export async function evaluate(
  figures: readonly Figure[],
  set: TraceSet,
  options: Omit<RunOptions, "traces"> & { guests?: readonly Contender[] } = {},
): Promise<Evaluated[]> {
  const context: FigureContext = {
    traces: set.traces.map(({ name, trace }) => ({ name, periodS: tracePeriodMs(trace) / 1000 })),
    downlink: set.downlink,
    uplink: set.uplink,
    guests: options.guests ?? [],
  };
  const traces = Object.fromEntries(set.traces.map(({ name, trace }) => [name, trace]));
  const plans = figures.map((figure) => figure.runs(context));
  const results = await runAll(plans.flat().map((run) => run.scenario), { ...options, traces });
  let next = 0;
  return figures.map((figure, index) => {
    const runs = plans[index].map((run) => ({ ...run, result: results[next++] }));
    const scenarios = runs.map((run) => run.scenario);
    const rows = figure.rows(runs);
    const used = unique(scenarios.flatMap(tracesUsedBy));
    const which = used.length < set.traces.length ? ` (${used.join(", ")})` : "";
    const notes = [used.length > 0 && describeSet(set) + which, figure.note]
      .filter((note) => typeof note === "string");
    return {
      figure,
      rows: rows.map(roundedRow),
      claims: (figure.claims?.(rows, runs) ?? []).map((claim) => ({
        ...claim,
        id: `${figure.id}.${claim.id}`,
      })),
      answer: figure.answer?.(rows.map(roundedRow)),
      spec: figure.chart && toSpec(figure.chart(rows), { title: figure.title, notes }),
      table: figure.table?.(rows),
      notes,
      traces: used,
      schemes: unique(scenarios.flatMap(({ flows }) => flows.map((flow) => flow.scheme))),
      seeds: unique(scenarios.map(({ seed = DEFAULTS.seed }) => seed)).sort((a, b) => a - b),
    };
  });
}
