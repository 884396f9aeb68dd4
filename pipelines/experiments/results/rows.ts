/** The rows of CSV and JSON files. Released columns keep their places, and later ones follow. */
import type { PathOptions } from "../../../core/scenario/path.ts";
import { roundedRow, type Row } from "../../tables/csv.ts";
import { unique } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { flowNames, type Plan, type Setup } from "../plan.ts";
import { LINK_SETTINGS, PATH_SETTINGS, type SettingName, SETTINGS } from "../settings/table.ts";
import type { Estimate, SetupMean, SimRow, Spread } from "./means.ts";
import {
  BASIC_MEASURES,
  FLOW_MEASURES,
  MEASURE_NAMES,
  type MeasureName,
  MEASURES,
  type Measures,
  shownIn,
} from "./measures.ts";
import type { Finished } from "./summary.ts";

/** The settings in which set-ups of one scheme can differ. */
export const SETUP_SETTINGS: readonly SettingName[] = [...LINK_SETTINGS, ...PATH_SETTINGS];
/** These have a column in every sweep. */
const ALWAYS: readonly string[] = ["trace", "rate", "rtt", "buffer", "flows", "loss", "duration"];

/** The columns that only some sweeps have. */
export interface Columns {
  readonly params: readonly string[];
  readonly settings: readonly SettingName[];
  /** Those beyond the basic ones. */
  readonly measures: readonly MeasureName[];
  /** The measures that the terminal and the charts show. */
  readonly shown: readonly MeasureName[];
  readonly hasRepeats: boolean;
}

export function columnsFor({ configs, setups }: Plan, runs: readonly Finished[]): Columns {
  const isNeeded = (name: SettingName): boolean =>
    setups.some(({ values: { [name]: value } }) =>
      ALWAYS.includes(name)
        ? SETTINGS[name].bounds && typeof value === "string"
        : value !== undefined && value !== SETTINGS[name].default
    );
  const competes = runs.some(({ flows, setup }) => flows.length > setup.tested.length);
  const isFurther = (name: MeasureName): boolean => {
    const { ofRun, needsSeveralFlows } = MEASURES[name];
    if (ofRun) return !BASIC_MEASURES.some((basic) => basic === name);
    return needsSeveralFlows ? competes : runs.some(({ measures }) => name in measures);
  };
  return {
    params: unique(configs.flatMap(({ params = {} }) => Object.keys(params))),
    settings: SETUP_SETTINGS.filter(isNeeded),
    measures: MEASURE_NAMES.filter(isFurther),
    shown: shownIn("sweep", runs.map(({ measures }) => measures), competes),
    hasRepeats: runs.some((run) => run.repeat > 0),
  };
}

/** A buffer or a loss that is given as text has a column for that, beside the one for its number. */
export function columnOf(name: SettingName, isText: boolean): string {
  return isText && SETTINGS[name].bounds ? name : SETTINGS[name].column ?? name;
}

function setupCells({ config, values, base }: Setup, { params }: Columns): Row {
  const path: Partial<PathOptions> = "hops" in base ? { flows: base.flows.length } : base;
  return {
    scheme: config.scheme,
    label: config.label,
    ...Object.fromEntries(params.map((name) => [`param_${name}`, config.values[name] ?? null])),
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

/** A cell for each of `names` and each of `records`, whose keys are added to the columns' names. */
function measureCells(
  names: readonly MeasureName[],
  records: Record<string, Measures | null | undefined>,
): Row {
  const cells = names.flatMap((name) =>
    Object.entries(records).map(([suffix, values]) => [name + suffix, values?.[name] ?? null])
  );
  return roundedRow(Object.fromEntries(cells));
}

export function runRow(run: Finished, columns: Columns): Row {
  const { setup, offset_s, seed, repeat, measures, error = null } = run;
  return {
    ...setupCells(setup, columns),
    offset_s,
    seed,
    ...measureCells(BASIC_MEASURES, { "": measures }),
    error,
    ...furtherCells(setup, columns),
    ...(columns.hasRepeats && { repeat }),
    ...measureCells(columns.measures, { "": measures }),
  };
}

/** A row for each flow of a run. `run` is the number of its row among the runs, from 1. */
export function* flowRows(runs: readonly Finished[], columns: Columns): Generator<Row> {
  const measures = FLOW_MEASURES.filter((name) =>
    runs.some(({ flows }) => flows.some((flow) => name in flow))
  );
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
      yield { ...cells, ...own, ...measureCells(measures, { "": flow }) };
    }
  }
}

export function estimateCells(estimate: Estimate, further: readonly MeasureName[]): Row {
  const { runs, failed, silent, samples, idle, overlapping, mean, ci95 } = estimate;
  const cells = (names: readonly MeasureName[]): Row =>
    measureCells(names, { "": mean, _ci95: ci95 });
  const note = [
    idle.length > 0 && `${idle.join(" and ")} changed nothing`,
    overlapping && "stretches overlap",
    silent > 0 && `${counted(silent, "run")} delivered nothing`,
  ].filter(Boolean).join("; ");
  return { runs, failed, samples, ...cells(BASIC_MEASURES), note: note || null, ...cells(further) };
}

export function meanRow(mean: SetupMean, columns: Columns): Row {
  return {
    ...setupCells(mean.setup, columns),
    ...estimateCells(mean, []),
    ...furtherCells(mean.setup, columns),
    ...estimateCells(mean, columns.measures),
  };
}

function spreadCells({ mean, min, max }: Spread, order: readonly MeasureName[]): Row {
  const names = order.filter((name) => name in mean);
  const range = min && measureCells(names, { _min: min, _max: max });
  return { ...measureCells(names, { "": mean }), ...range };
}

/** A row of `sim --json`. */
export function jsonRow(row: SimRow): object {
  return {
    scheme: row.scheme,
    trace: row.link,
    ...spreadCells(row, MEASURE_NAMES.filter((name) => MEASURES[name].ofRun)),
    ...(row.repeats > 1 && { repeats: row.repeats }),
    flows: row.flows.map((flow) => ({ scheme: flow.scheme, ...spreadCells(flow, FLOW_MEASURES) })),
  };
}
