/** The folder of a sweep's results. Nothing in it depends on where or when the runs were made. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { type Row, toCsv } from "../tables/csv.ts";
import { type Content, PendingFile, writeFiles } from "../host/files.ts";
import { withLock } from "../host/lock.ts";
import { chartFiles, type Format } from "../charts/render/render.ts";
import type { Cache } from "../run/cache.ts";
import { simulatorDigest } from "../run/runner.ts";
import { VERSIONS } from "../host/versions.ts";
import type { SweepChart } from "./charts.ts";
import type { Sweep } from "./grid.ts";
import type { Finished, SettingMean } from "./means.ts";
import { meanRow, paramNames, runRow } from "./rows.ts";

export const RUNS_FILE = "runs.csv";
export const MEANS_FILE = "means.csv";
const PROVENANCE = "provenance.json";
/** Raise it when `provenance.json` changes shape. */
const PROVENANCE_FORMAT = 1;
/** A large table is turned into text this many rows at a time. */
const CHUNK_ROWS = 10_000;

export interface Findings {
  readonly runs: readonly Finished[];
  readonly means: readonly SettingMean[];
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

function* csvPieces<T>(items: readonly T[], rowOf: (item: T) => Row): Generator<string> {
  const columns = Object.keys(rowOf(items[0]));
  const header = toCsv([], columns);
  yield header;
  for (let start = 0; start < items.length; start += CHUNK_ROWS) {
    yield toCsv(items.slice(start, start + CHUNK_ROWS).map(rowOf), columns).slice(header.length);
  }
}

function provenanceOf(sweep: Sweep, files: readonly string[]): object {
  return {
    format: PROVENANCE_FORMAT,
    sweep: { file: sweep.file.name, hash: sweep.file.digest, runs: sweep.runs.length },
    versions: { ...VERSIONS, simulator: simulatorDigest() },
    schemes: sweep.variants.map(({ scheme, label, values }) => ({ scheme, label, params: values })),
    userSchemes: Object.fromEntries(sweep.userSchemes.map((u) => [u.scheme.id, u.codeDigest])),
    traces: sweep.traces.map(({ name, kind, how, digest }) => ({ name, kind, how, hash: digest })),
    ...sweep.axes,
    files,
  };
}

/** Replaces the files of any earlier sweep in `folder`, and leaves all else alone. */
export async function saveSweep(
  sweep: Sweep,
  { runs, means, charts }: Findings,
  options: { folder: string; formats: readonly Format[]; cache?: Cache },
): Promise<void> {
  const { folder, formats, cache } = options;
  const params = paramNames(sweep.variants);
  const files: [string, Content][] = [
    [RUNS_FILE, csvPieces(runs, (run) => runRow(run, params))],
    [MEANS_FILE, csvPieces(means, (mean) => meanRow(mean, params))],
  ];
  for (const { name, rows, spec } of charts) {
    files.push([`${name}.csv`, csvPieces(rows, (row) => row)]);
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
