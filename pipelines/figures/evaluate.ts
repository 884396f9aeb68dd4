/** Figures in, finished figures out: their rows, tables and verdicts, in memory. */
import type { AbcVariant } from "../../core/abc/variant.ts";
import { MISTAKE_KINDS } from "../../core/network/notes.ts";
import { DEFAULTS, type Scenario } from "../../core/scenario/scenario.ts";
import { tracePeriodMs } from "../../core/trace.ts";
import type { Heading } from "../charts/spec.ts";
import type { Claim } from "../claims/claims.ts";
import { withAgreement } from "../claims/repeats.ts";
import type { SchemeConfig } from "../run/configs.ts";
import { tracesUsedBy } from "../run/protocol.ts";
import { repeatOf } from "../run/repeats.ts";
import { runAll, type RunOptions } from "../run/runner.ts";
import { roundedRow, type Row } from "../tables/csv.ts";
import { unique } from "../tables/stats.ts";
import type { Table } from "../tables/tables.ts";
import { present } from "../tables/words.ts";
import { describeSet, type TraceSet } from "../traces/sets/sets.ts";
import { describeAbc, leavesVariantOpen, withAbcVariant } from "./abc_variant.ts";
import type { Done, Figure, FigureContext, Run } from "./figure.ts";
import { answerOf, findingOf, judge } from "./judge.ts";

export interface Evaluated {
  readonly figure: Figure;
  /** As its CSV file has them. */
  readonly rows: Row[];
  /** As the figure gave them: not rounded, and with NaN for what could not be measured. */
  readonly exactRows: Row[];
  readonly claims: Claim[];
  /** The claims as each repeat judged them. The rest comes from the first repeat. */
  readonly repeats: Claim[][];
  readonly answer?: string;
  readonly finding?: string;
  readonly runs: Done<Run>[];
  readonly heading: Heading;
  readonly table?: Table;
  /** What is printed with it: where its traces came from, and its own note. */
  readonly notes: string[];
  /** Likely mistakes in the schemes that a user added. */
  readonly warnings: string[];
  /** The traces, the schemes and the seeds that its runs used. */
  readonly traces: string[];
  readonly schemes: string[];
  readonly seeds: number[];
}

export interface EvaluateOptions extends Omit<RunOptions, "traces"> {
  readonly added?: readonly SchemeConfig[];
  /** Default: "paper". */
  readonly abc?: AbcVariant;
  /** How many times each claim is judged. Default 1. */
  readonly repeats?: number;
  /** Takes the place of `onProgress` in each repeat after the first, whose index is 0. */
  progressOfRepeat?(index: number): RunOptions["onProgress"];
}

/** Each figure's runs, as repeat `index` has them, with their results. */
async function runPlans(
  plans: Run[][],
  index: number,
  { abc = "paper", ...options }: RunOptions & Pick<EvaluateOptions, "abc">,
): Promise<Done<Run>[][]> {
  // The default is left unwritten, so that equal runs share their place in the cache.
  const varied = (scenario: Scenario): Scenario =>
    abc === "paper" ? scenario : withAbcVariant(scenario, abc);
  const repeated = plans.map((runs) =>
    runs.map((run) => ({ ...run, scenario: repeatOf(varied(run.scenario), index) }))
  );
  const results = await runAll(repeated.flat().map((run) => run.scenario), options);
  let next = 0;
  return repeated.map((runs) => runs.map((run) => ({ ...run, result: results[next++] })));
}

export function contextOf(set: TraceSet, added: readonly SchemeConfig[] = []): FigureContext {
  return {
    traces: set.traces.map(({ name, trace }) => ({ name, periodS: tracePeriodMs(trace) / 1000 })),
    downlink: set.downlink,
    uplink: set.uplink,
    added,
  };
}

export async function evaluate(
  figures: readonly Figure[],
  set: TraceSet,
  options: EvaluateOptions = {},
): Promise<Evaluated[]> {
  const context = contextOf(set, options.added);
  const traces = Object.fromEntries(set.traces.map(({ name, trace }) => [name, trace]));
  const { abc = "paper" } = options;
  const plans = figures.map((figure) => figure.runs(context));
  const first = await runPlans(plans, 0, { ...options, traces });
  const verdicts = figures.map((figure, i) => [judge(figure, first[i])]);
  for (let index = 1; index < (options.repeats ?? 1); index++) {
    const repeated = figures.map((figure) =>
      figure.claims ? figure.runs({ ...context, added: [], claimsOnly: true }) : []
    );
    const onProgress = options.progressOfRepeat?.(index);
    const done = await runPlans(repeated, index, { ...options, traces, onProgress });
    figures.forEach((figure, i) => verdicts[i].push(figure.claims ? judge(figure, done[i]) : []));
  }
  return figures.map((figure, index) => {
    const runs = first[index];
    const scenarios = runs.map((run) => run.scenario);
    const rows = figure.rows(runs);
    const used = unique(scenarios.flatMap(tracesUsedBy));
    const which = used.length < set.traces.length ? ` (${used.join(", ")})` : "";
    const source = used.length > 0 && describeSet(set);
    const variant = abc !== "paper" &&
      plans[index].some((run) => leavesVariantOpen(run.scenario)) && describeAbc(abc);
    const isSynthetic = set.kind === "synthetic";
    const claims = withAgreement(verdicts[index]);
    return {
      figure,
      rows: rows.map(roundedRow),
      exactRows: rows,
      claims,
      repeats: verdicts[index],
      answer: answerOf(figure, rows),
      finding: findingOf(figure, rows, claims),
      runs,
      heading: {
        title: figure.title,
        notes: present(source && !isSynthetic && source + which, figure.note),
        warnings: present(isSynthetic && source, variant),
      },
      table: figure.table?.(rows),
      notes: present(source && source + which, variant, figure.note),
      warnings: runs.flatMap(({ result }) => result.notes)
        .filter(({ kind }) => MISTAKE_KINDS.includes(kind)).map(({ text }) => text),
      traces: used,
      schemes: unique(scenarios.flatMap(({ flows }) => flows.map((flow) => flow.scheme))),
      seeds: unique(scenarios.map(({ seed = DEFAULTS.seed }) => seed)).sort((a, b) => a - b),
    };
  });
}
