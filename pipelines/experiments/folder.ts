/** Runs a sweep and writes its folder. Nothing in it depends on where or when the runs were made. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../core/input/errors.ts";
import { type SchemeChoice, viewOf } from "../charts/choice.ts";
import { chartFiles, type Format } from "../charts/render/render.ts";
import { type Content, PendingFile, writeFiles } from "../host/files.ts";
import { withLock } from "../host/lock.ts";
import { VERSIONS } from "../host/versions.ts";
import type { Cache } from "../run/cache.ts";
import { idOf } from "../run/configs.ts";
import { digest } from "../run/digest.ts";
import type { Value } from "../run/grammar.ts";
import { simulatorDigest } from "../run/runner.ts";
import { type Row, toCsv } from "../tables/csv.ts";
import { unique } from "../tables/stats.ts";
import { counted } from "../tables/words.ts";
import { execute, type ExecuteOptions } from "./execute.ts";
import type { Sweep } from "./file/read.ts";
import { chartsOf, type SweepChart } from "./plots/sweep.ts";
import { hasFailed, type SetupMean, setupMeans } from "./results/means.ts";
import { meanNotes, runNotes } from "./results/notes.ts";
import { type Columns, columnsFor, flowRows, meanRow, runRow, sizeRows } from "./results/rows.ts";
import { finish, type Finished } from "./results/summary.ts";
import { valuesOf } from "./settings/experiment.ts";
import { asKey } from "./settings/read_options.ts";
import { SETTING_NAMES, SETTINGS } from "./settings/table.ts";

export const RUNS_FILE = "runs.csv";
export const MEANS_FILE = "means.csv";
const FLOWS_FILE = "flows.csv";
const SIZES_FILE = "completions.csv";
const PROVENANCE = "provenance.json";
/** Raise it when `provenance.json` changes shape. */
const PROVENANCE_FORMAT = 1;
/** A large table is turned into text this many rows at a time. */
const CHUNK_ROWS = 10_000;

export interface Findings {
  readonly runs: readonly Finished[];
  readonly means: readonly SetupMean[];
  readonly columns: Columns;
  readonly charts: readonly SweepChart[];
}

/** The files that an earlier sweep wrote into `folder`, if one did. */
function earlierFiles(folder: string): string[] | undefined {
  try {
    const { sweep, files } = JSON.parse(readFileSync(join(folder, PROVENANCE), "utf8"));
    return sweep && files.filter((name: string) => name === basename(name) && /\.\w+$/.test(name));
  } catch {
    return undefined;
  }
}

/** Throws now what would otherwise be found after the runs, or would cost someone's file. */
export function checkFolder(folder: string): void {
  const taken = [PROVENANCE, RUNS_FILE, MEANS_FILE].find((name) => existsSync(join(folder, name)));
  if (taken && !earlierFiles(folder)) {
    throw new InputError(`${join(folder, taken)}: not written by a sweep; choose another --out`);
  }
  new PendingFile(join(folder, RUNS_FILE)).discard();
}

/** Every row has the columns of the first. */
function* csvPieces(rows: Iterable<Row>): Generator<string> {
  let chunk: Row[] = [];
  let skipped = 0;
  const text = (): string => toCsv(chunk, Object.keys(chunk[0])).slice(skipped);
  for (const row of rows) {
    if (chunk.length === CHUNK_ROWS) {
      yield text();
      skipped = toCsv([], Object.keys(row)).length;
      chunk = [];
    }
    chunk.push(row);
  }
  yield text();
}

function provenanceOf(sweep: Sweep, files: readonly string[]): object {
  const { experiment, files: { trace, uplink, delay } } = sweep;
  const described = (all: typeof trace | typeof delay): object[] =>
    all.map(({ name, kind, how, digest }) => ({ name, kind, how, hash: digest }));
  const names = SETTING_NAMES.filter((name) => name !== "scheme" && !SETTINGS[name].isFile)
    .filter((name) => !experiment.scenario || name === "seed" || name === "repeats");
  const given = (values?: readonly Value<unknown>[]): unknown => values?.map((each) => each.given);
  const axes = names.map((name) => [SETTINGS[name].key, given(valuesOf(experiment, name))]);
  const paired = experiment.paired?.map((pair) =>
    Object.fromEntries(SETTING_NAMES.map((name) => [SETTINGS[name].key, given(pair[name])]))
  );
  const uplinkRates = unique(sweep.setups.map(({ values }) => values.uplink))
    .filter((value) => typeof value === "number");
  const sizes = [...experiment.sizes ?? []]
    .map(([name, table]) => ({ name, hash: digest(JSON.stringify(table)) }));
  return {
    format: PROVENANCE_FORMAT,
    sweep: { file: sweep.file.name, hash: sweep.file.digest, runs: sweep.runs.length },
    versions: { ...VERSIONS, simulator: simulatorDigest() },
    schemes: sweep.configs.map((config) => ({
      scheme: idOf(config),
      label: config.label,
      params: config.values,
    })),
    userSchemes: Object.fromEntries(sweep.userSchemes.map((u) => [u.scheme.id, u.codeDigest])),
    traces: described(trace),
    uplinks: described(uplink),
    delays: described(delay),
    ...(uplinkRates.length > 0 && { uplinks_mbps: uplinkRates }),
    ...(sizes.length > 0 && { sizes }),
    ...Object.fromEntries(axes),
    // These are what the runs had, where a scenario or a delay trace gives the default.
    seeds: unique(sweep.runs.map((run) => run.seed)),
    rtts_ms: unique(sweep.setups.flatMap(({ values }) => values.rtt ?? [])),
    paired,
    scenario: experiment.scenario,
    files,
  };
}

/** Replaces the files of any earlier sweep in `folder`, and leaves all else alone. */
export async function saveSweep(
  sweep: Sweep,
  { runs, means, columns, charts }: Findings,
  options: { folder: string; formats: readonly Format[]; cache?: Cache },
): Promise<void> {
  const { folder, formats, cache } = options;
  const files: [string, Content][] = [
    [RUNS_FILE, csvPieces(runs.values().map((run) => runRow(run, columns)))],
    [MEANS_FILE, csvPieces(means.values().map((mean) => meanRow(mean, columns)))],
  ];
  // A file of that name that no sweep wrote is someone's own.
  const freeName = (name: string): string =>
    !existsSync(join(folder, name)) || earlierFiles(folder)?.includes(name)
      ? name
      : `sweep_${name}`;
  if (runs.some((run) => run.flows.length > 1)) {
    files.push([freeName(FLOWS_FILE), csvPieces(flowRows(runs, columns))]);
  }
  if (runs.some((run) => run.sizes.length > 0)) {
    files.push([freeName(SIZES_FILE), csvPieces(sizeRows(runs, columns))]);
  }
  for (const { name, rows, spec } of charts) {
    files.push([`${name}.csv`, csvPieces(rows.values())]);
    if (spec) files.push(...await chartFiles(name, spec, formats, cache));
  }
  const names = files.map(([name]) => name);
  // It goes first, so that a folder in which writing was cut short is still known as a sweep's.
  files.unshift([PROVENANCE, JSON.stringify(provenanceOf(sweep, names), null, 2) + "\n"]);
  await withLock(folder, () => {
    const outdated = earlierFiles(folder)?.filter((name) => !names.includes(name)) ?? [];
    writeFiles(files.map(([name, content]) => [join(folder, name), content]));
    for (const name of outdated) rmSync(join(folder, name), { force: true });
  });
}

export interface SweepOptions extends ExecuteOptions {
  readonly folder: string;
  readonly formats: readonly Format[];
  /** From the command line. */
  readonly choice?: SchemeChoice;
}

/** The command line's `only` replaces the file's, and its labels follow the file's. */
export function chosenFor(
  { choice }: Sweep,
  { only, labels = [] }: SchemeChoice = {},
): SchemeChoice {
  return { only: only ?? choice.only, labels: [...choice.labels ?? [], ...labels] };
}

export async function runSweep(sweep: Sweep, options: SweepOptions): Promise<Findings> {
  checkFolder(options.folder);
  const { traces, userSchemes, files } = sweep;
  const view = viewOf(chosenFor(sweep, options.choice), sweep.configs, userSchemes);
  const outcomes = await execute(sweep.runs, { traces, userSchemes }, options);
  const runs = sweep.runs.map((run, index) => finish(run, outcomes[index]));
  const columns = columnsFor(sweep, runs);
  const synthetic = files.trace.filter(({ kind }) => kind === "synthetic").map(({ name }) => name);
  const charts = chartsOf({ ...sweep, synthetic, view }, runs, columns);
  const findings = { runs, means: setupMeans(runs), columns, charts };
  await saveSweep(sweep, findings, options);
  return findings;
}

/** What a reader of the results should know, beside failures. */
export function caveatsOf({ runs, means, charts }: Findings): string[] {
  const undrawn = charts.filter(({ isCrowded }) => isCrowded)
    .map(({ name }) =>
      `note: ${name}.csv has too many lines or points for a chart; --only draws fewer`
    );
  return [...runNotes(runs, asKey), ...meanNotes(means), ...undrawn];
}

/** One line on the runs that failed, if any did. */
export function failureOf({ runs }: Findings): string | undefined {
  const failed = runs.filter(hasFailed);
  if (failed.length === 0) return undefined;
  return `${failed.length} of ${counted(runs.length, "run")} failed (see the error column of ` +
    `${RUNS_FILE}); the first: ${failed[0].error}`;
}
