/** The tables of a sweep. The columns of the first release keep their places; later ones follow. */
import type { PathOptions } from "../../../core/scenario/path.ts";
import type { FlowSpec } from "../../../core/scenario/scenario.ts";
import { choiceText } from "../../run/contenders.ts";
import { type Cell, roundedRow, type Row } from "../../tables/csv.ts";
import { METRICS } from "../../tables/metrics.ts";
import { unique } from "../../tables/stats.ts";
import type { Table } from "../../tables/tables.ts";
import { counted } from "../../tables/words.ts";
import { type Plan, scenarioOf, type Setup, type Variant } from "../plan.ts";
import { LINK_SETTINGS, PATH_SETTINGS, type SettingName, SETTINGS } from "../settings/table.ts";
import type { Estimate, SetupMean } from "./means.ts";
import { COMPLETION, type Finished, type Measure, MEASURES } from "./measures.ts";

/** The settings in which set-ups of one scheme can differ. */
export const SETUP_SETTINGS: readonly SettingName[] = [...LINK_SETTINGS, ...PATH_SETTINGS];
/** These have a column in every sweep. */
const ALWAYS: readonly SettingName[] = [
  "trace",
  "rate",
  "rtt",
  "buffer",
  "flows",
  "loss",
  "duration",
];

/** The columns that only some sweeps have. */
export interface Columns {
  readonly params: readonly string[];
  readonly settings: readonly SettingName[];
  readonly measures: readonly Measure[];
  readonly hasRepeats: boolean;
}

/** The parameters that are set for any scheme. */
export function paramNames(variants: readonly Variant[]): string[] {
  return unique(variants.flatMap((variant) => Object.keys(variant.params ?? {})));
}

export function columnsFor({ variants, setups }: Plan, runs: readonly Finished[]): Columns {
  const isNeeded = (name: SettingName): boolean =>
    setups.some(({ values: { [name]: value } }) =>
      ALWAYS.includes(name)
        ? SETTINGS[name].bounds && typeof value === "string"
        : value !== undefined && value !== SETTINGS[name].default
    );
  const completes = runs.some(({ outcome }) =>
    typeof outcome !== "string" && "completed" in outcome
  );
  const competes = runs.some(({ flows, setup }) => flows.length > setup.tested.length);
  const absent: Measure[] = [...METRICS, ...completes ? [] : COMPLETION];
  return {
    params: paramNames(variants),
    settings: SETUP_SETTINGS.filter(isNeeded),
    measures: MEASURES.filter((name) => name === "share" ? competes : !absent.includes(name)),
    hasRepeats: runs.some((run) => run.repeat > 0),
  };
}

/** A buffer or a loss that is given as text has a column for that, beside the one for its number. */
export function columnOf(name: SettingName, isText: boolean): string {
  return isText && SETTINGS[name].bounds ? name : SETTINGS[name].column;
}

function setupCells({ variant, values, base }: Setup, { params }: Columns): Row {
  const path: Partial<PathOptions> = "hops" in base ? { flows: base.flows.length } : base;
  return {
    scheme: variant.scheme,
    label: variant.label,
    ...Object.fromEntries(params.map((name) => [`param_${name}`, variant.values[name] ?? null])),
    trace: values.trace ?? null,
    rate_mbps: values.rate ?? null,
    ack_rate_mbps: path.ackLink?.kind === "fixed" ? path.ackLink.mbps : null,
    rtt_ms: path.rttMs ?? null,
    buffer_packets: path.bufferPackets ?? null,
    flows: path.flows ?? null,
    loss_rate: path.lossRate ?? null,
    duration_s: base.durationS!,
  };
}

function furtherCells({ values }: Setup, { settings }: Columns): Row {
  return Object.fromEntries(
    settings.map((name) => [columnOf(name, ALWAYS.includes(name)), values[name] ?? null]),
  );
}

function measureCells(
  names: readonly string[],
  measures: Partial<Record<string, number>> | string,
): Row {
  const cell = (name: string): Cell => typeof measures === "string" ? null : measures[name] ?? null;
  return roundedRow(Object.fromEntries(names.map((name) => [name, cell(name)])));
}

export function runRow(run: Finished, columns: Columns): Row {
  const { setup, offset_s, seed, repeat, outcome } = run;
  return {
    ...setupCells(setup, columns),
    offset_s,
    seed,
    ...measureCells(METRICS, outcome),
    error: typeof outcome === "string" ? outcome : null,
    ...furtherCells(setup, columns),
    ...(columns.hasRepeats && { repeat }),
    ...measureCells(columns.measures, outcome),
  };
}

/** A flow as it is typed after `--against`. `rttMs` is left out where it is `usualRttMs`. */
export function flowText(flow: FlowSpec, usualRttMs?: number): string {
  const { scheme, params, rttMs, startS, stopS } = flow;
  return choiceText(scheme, {
    ...params,
    ...(rttMs !== undefined && rttMs !== usualRttMs && { rttMs }),
    ...(startS && { startS }),
    ...(stopS && { stopS }),
  });
}

/** What each flow of a set-up is called. */
export function flowNames({ base }: Setup): string[] {
  const { flows } = scenarioOf({ base, seed: 0, repeat: 0 });
  return flows.map((flow) => flowText(flow, "hops" in base ? undefined : base.rttMs));
}

/** A row for each flow of a run. `run` is the number of its row among the runs, from 1. */
export function* flowRows(runs: readonly Finished[], columns: Columns): Generator<Row> {
  const completes = runs.some((run) => run.flows.some((flow) => "completed" in flow));
  const measures = [
    ...["throughput_mbps", "goodput_mbps", "share", "mean_queue_ms", "p95_queue_ms", "drops"],
    ...completes ? COMPLETION : [],
  ];
  let names: string[] = [];
  for (const [index, { setup, offset_s, seed, repeat, flows }] of runs.entries()) {
    if (setup !== runs[index - 1]?.setup) names = flowNames(setup);
    const tested = new Set(setup.tested);
    const cells = {
      run: index + 1,
      ...setupCells(setup, columns),
      ...furtherCells(setup, columns),
      offset_s,
      seed,
      ...(columns.hasRepeats && { repeat }),
    };
    for (const [i, flow] of flows.entries()) {
      const own = { flow: i, flow_scheme: names[i], under_test: tested.has(i) };
      yield { ...cells, ...own, ...measureCells(measures, flow) };
    }
  }
}

export function estimateCells(estimate: Estimate, further: readonly Measure[]): Row {
  const { runs, failed, silent, samples, idle, overlapping, mean, ci95 } = estimate;
  const cells = (names: readonly Measure[]): Row =>
    roundedRow(Object.fromEntries(names.flatMap((name) => [
      [name, mean?.[name] ?? null],
      [`${name}_ci95`, ci95?.[name] ?? null],
    ])));
  const note = [
    idle.length > 0 && `${idle.join(" and ")} changed nothing`,
    overlapping && "stretches overlap",
    silent > 0 && `${counted(silent, "run")} delivered nothing`,
  ].filter(Boolean).join("; ");
  return { runs, failed, samples, ...cells(METRICS), note: note || null, ...cells(further) };
}

export function meanRow(mean: SetupMean, columns: Columns): Row {
  return {
    ...setupCells(mean.setup, columns),
    ...estimateCells(mean, []),
    ...furtherCells(mean.setup, columns),
    ...estimateCells(mean, columns.measures),
  };
}

/** The main means for a terminal, beside the settings in which they differ. */
export function meansTable(means: readonly SetupMean[], { measures }: Columns): Table {
  const valuesOf = (name: SettingName): unknown[] =>
    unique(means.map(({ setup }) => setup.values[name]));
  const varied = SETUP_SETTINGS.filter((name) => valuesOf(name).length > 1).map((name) => (
    [name, columnOf(name, valuesOf(name).some((value) => typeof value === "string"))] as const
  ));
  return means.map(({ setup, samples, mean, ci95 }) => {
    const shown = (name: Measure, digits: number): string => {
      const [centre = NaN, reach = NaN] = [mean?.[name], ci95?.[name]];
      if (Number.isNaN(centre)) return "-";
      return centre.toFixed(digits) + (Number.isNaN(reach) ? "" : ` ± ${reach.toFixed(digits)}`);
    };
    return {
      scheme: setup.variant.label,
      ...Object.fromEntries(
        varied.map(([name, column]) => [column, String(setup.values[name] ?? "-")]),
      ),
      samples: String(samples),
      utilization: shown("utilization", 3),
      p95_queue_ms: shown("p95_queue_ms", 1),
      ...(measures.includes("share") && { share: shown("share", 3) }),
      ...(measures.includes("completed") && { p95_completion_ms: shown("p95_completion_ms", 1) }),
    };
  });
}
