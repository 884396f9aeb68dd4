/** The rows of CSV and JSON files. Released columns keep their places, and later ones follow. */
import type { PathOptions } from "../../../core/scenario/path.ts";
import { roundedRow, type Row } from "../../tables/csv.ts";
import { unique } from "../../tables/stats.ts";
import { counted } from "../../tables/words.ts";
import { allParams, idOf } from "../../run/configs.ts";
import { flowDirections, flowNames, type Plan, type Setup } from "../plan.ts";
import { LINK_SETTINGS, PATH_SETTINGS, type SettingName, SETTINGS } from "../settings/table.ts";
import type { Estimate, SetupMean, SimRow, Spread } from "./means.ts";
import {
  BASIC_MEASURES,
  FLOW_MEASURES,
  MEASURE_NAMES,
  type MeasureName,
  MEASURES,
  type Measures,
  OWN_MEASURES,
  shownIn,
  SIZE_MEASURES,
} from "./measures.ts";
import type { Finished, SizeSummary } from "./summary.ts";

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
  /** Whether the totals of any run include other flows than those under test. */
  readonly competes: boolean;
}

export function columnsFor({ configs, setups }: Plan, runs: readonly Finished[]): Columns {
  const isNeeded = (name: SettingName): boolean =>
    setups.some(({ values: { [name]: value } }) =>
      ALWAYS.includes(name)
        ? SETTINGS[name].bounds && typeof value === "string"
        : value !== undefined && value !== SETTINGS[name].default
    );
  const hasOthers = runs.some(({ flows, setup }) => flows.length > setup.tested.length);
  const competes = setups.some((setup) => setup.competes);
  const isFurther = (name: MeasureName): boolean => {
    const { ofRun, needsSeveralFlows } = MEASURES[name];
    if (ofRun) return !BASIC_MEASURES.some((basic) => basic === name);
    return needsSeveralFlows ? hasOthers : runs.some(({ measures }) => name in measures);
  };
  return {
    params: unique(configs.flatMap((config) => Object.keys(allParams(config)))),
    settings: SETUP_SETTINGS.filter(isNeeded),
    measures: MEASURE_NAMES.filter(isFurther),
    shown: [
      ...competes ? OWN_MEASURES : [],
      ...shownIn("sweep", runs.map(({ measures }) => measures), hasOthers),
    ],
    competes,
    hasRepeats: runs.some((run) => run.repeat > 0),
  };
}

/** A buffer or a loss that is given as text has a column for that, beside the one for its number. */
export function columnOf(name: SettingName, isText: boolean): string {
  return isText && SETTINGS[name].bounds ? name.replace("-", "_") : SETTINGS[name].column ?? name;
}

function setupCells({ config, values, base }: Setup, { params }: Columns): Row {
  const path: Partial<PathOptions> = "hops" in base ? { flows: base.flows.length } : base;
  return {
    scheme: idOf(config),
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

/** The cells that say which run and flow a row is of. `run` is the run's row among the runs, from 1. */
function* flowHeads(
  runs: readonly Finished[],
  columns: Columns,
): Generator<[run: Finished, headOf: (flow: number) => Row]> {
  const hasReverse = unique(runs.map(({ setup }) => setup)).some((setup) =>
    flowDirections(setup).includes(true)
  );
  let names: string[] = [], directions: boolean[] = [];
  for (const [index, run] of runs.entries()) {
    const { setup, offset_s, seed, repeat } = run;
    if (setup !== runs[index - 1]?.setup) {
      [names, directions] = [flowNames(setup), flowDirections(setup)];
    }
    const tested = new Set(setup.tested);
    const cells = {
      run: index + 1,
      ...setupCells(setup, columns),
      ...furtherCells(setup, columns),
      offset_s,
      seed,
      ...(columns.hasRepeats && { repeat }),
    };
    yield [run, (flow) => ({
      ...cells,
      flow,
      flow_scheme: names[flow],
      under_test: tested.has(flow),
      ...(hasReverse && { flow_reverse: directions[flow] }),
    })];
  }
}

/** A row for each flow of each run. */
export function* flowRows(runs: readonly Finished[], columns: Columns): Generator<Row> {
  const measures = FLOW_MEASURES.filter((name) =>
    runs.some(({ flows }) => flows.some((flow) => name in flow))
  );
  for (const [{ flows }, headOf] of flowHeads(runs, columns)) {
    for (const [i, flow] of flows.entries()) {
      yield { ...headOf(i), ...measureCells(measures, { "": flow }) };
    }
  }
}

function rangeCells({ aboveBytes, upToBytes }: Pick<SizeSummary, "aboveBytes" | "upToBytes">): Row {
  return { above_bytes: aboveBytes, up_to_bytes: upToBytes < Infinity ? upToBytes : null };
}

/** A row for each range of sizes of each stream of short flows. */
export function* sizeRows(runs: readonly Finished[], columns: Columns): Generator<Row> {
  for (const [{ sizes }, headOf] of flowHeads(runs, columns)) {
    for (const size of sizes) {
      yield {
        ...headOf(size.flow),
        ...rangeCells(size),
        ...measureCells(SIZE_MEASURES, { "": size.measures }),
      };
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
    flows: row.flows.map((flow) => ({
      scheme: flow.scheme,
      ...(flow.reverse && { reverse: true }),
      ...spreadCells(flow, FLOW_MEASURES),
      ...(flow.sizes.length > 0 && {
        by_size: flow.sizes.map((size) => ({
          ...rangeCells(size),
          ...spreadCells(size, SIZE_MEASURES),
        })),
      }),
    })),
  };
}
