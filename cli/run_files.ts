/** The files that show what went on within runs: `--plot`, `--series` and `--cdf`. */
import { existsSync, statSync } from "node:fs";
import { type Command, Option } from "commander";
import { refuse } from "../core/input/errors.ts";
import type { Result } from "../core/metrics/result.ts";
import type { Scenario } from "../core/scenario/scenario.ts";
import type { SchemeView } from "../pipelines/charts/view.ts";
import type { Loaded } from "../pipelines/experiments/load.ts";
import { placeNamer } from "../pipelines/experiments/places.ts";
import {
  flowNames,
  measuredScenarioOf,
  type Plan,
  type Run,
} from "../pipelines/experiments/plan.ts";
import { cdfPlot } from "../pipelines/experiments/plots/cdf.ts";
import { type PlotSubject, runsPlot } from "../pipelines/experiments/plots/sim.ts";
import {
  firstRuns,
  giveSeries,
  type Recording,
  recordingsOf,
} from "../pipelines/experiments/record.ts";
import { CDF_COLUMNS, cdfRows, cdfsOf } from "../pipelines/experiments/results/cdf.ts";
import { writeSeries } from "../pipelines/experiments/results/series_file.ts";
import { type Content, PendingFile, writeFile } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { configText } from "../pipelines/run/configs.ts";
import { toCsv } from "../pipelines/tables/csv.ts";
import { groups } from "../pipelines/tables/stats.ts";
import { SYNTHETIC_WARNING } from "../pipelines/traces/sets/sets.ts";
import { numeric } from "./options.ts";
import { cdfFile, filesFor, isCsv, plotFile, savePlot } from "./plot.ts";
import { note } from "./terminal.ts";

export const RUN_FILES = ["plot", "series", "cdf"] as const;
export type RunFileFlags = Partial<Record<typeof RUN_FILES[number], string>> & { bin?: number };

export function fileOption(flag: string, usual: string, help: string): Option {
  return new Option(`--${flag} [file]`, help).preset(usual);
}

/** `stem` begins the names that the files have by default. */
export function withRunFileFlags(command: Command, stem: string): Command {
  const cdfHelp = "the distributions of delay and of completion times: .svg, .png, .pdf or .csv";
  return command
    .addOption(
      fileOption("plot", `${stem}.svg`, "draw each flow over time: .svg, .png or .pdf").argParser(
        plotFile,
      ),
    )
    .addOption(fileOption("series", `${stem}.csv`, "write each flow over time as CSV"))
    .option(
      "--bin <ms>",
      "the time step of --plot and --series (default: to suit the run and its RTT)",
      numeric("--bin", { min: 1, max: 86_400_000 }),
    )
    .addOption(fileOption("cdf", `${stem}-cdf.svg`, cdfHelp).argParser(cdfFile));
}

/**
 * Refuses now what would cost the user a file, or would only be found after the runs. `outputs` has
 * the file of each flag.
 */
export function checkOutputs(
  outputs: Readonly<Record<string, string | undefined>>,
  inputPaths: readonly string[],
): void {
  const taken = new Map(inputPaths.map((path) => [path, "being read"]));
  for (const [name, file] of Object.entries(outputs)) {
    if (file === undefined) continue;
    const path = userPath(file);
    if (taken.has(path)) refuse(`--${name}`, `${file} is a file that is ${taken.get(path)}`);
    // A finished file is renamed into place, which would replace a pipe or a device.
    if (existsSync(path) && !statSync(path).isFile()) {
      refuse(`--${name}`, `${file} is not a regular file`);
    }
    taken.set(path, `written by --${name}`);
    new PendingFile(path).discard();
  }
}

export function save(file: string, content: Content): void {
  writeFile(userPath(file), content);
  note(`Wrote ${file}`);
}

export interface Prepared {
  readonly runs: readonly Run[];
  /** Those of the runs, with what the files need them to record. */
  readonly scenarios: readonly Scenario[];
  readonly recordings: ReadonlyMap<Run, Recording>;
}

export function prepare({ plot, series, cdf, bin }: RunFileFlags, runs: readonly Run[]): Prepared {
  const wanted = { plot: plot !== undefined, series: series !== undefined, binMs: bin };
  const recordings = recordingsOf(runs, wanted);
  const scenarios = runs.map((run) => {
    const record = recordings.get(run)?.record;
    return {
      ...measuredScenarioOf(run),
      ...(record && { record }),
      ...(cdf && { distributions: true }),
    };
  });
  return { runs, scenarios, recordings };
}

export interface Outcome extends Prepared {
  readonly plan: Plan;
  readonly files: Loaded["files"];
  readonly results: readonly Result[];
  readonly view: SchemeView;
  /** The heading of a whole scenario's charts. */
  readonly title?: string;
}

/** A set-up's first run, under the names that its files give it. */
export interface ShownRun {
  readonly scheme: string;
  readonly trace: string;
  readonly run: Run;
  readonly result: Result;
  /** Of all the set-up's runs. */
  readonly results: readonly Result[];
  readonly binMs: number;
}

/** By link and path, and then by scheme. */
export function shownRuns({ plan, runs, results, recordings }: Outcome): ShownRun[][] {
  const placeOf = placeNamer(plan.setups);
  const bySetup = Map.groupBy(results, (_, index) => runs[index].setup);
  const shown = firstRuns(runs).map((run): ShownRun => ({
    scheme: configText(run.setup.config),
    trace: placeOf(run.setup),
    run,
    result: bySetup.get(run.setup)![0],
    results: bySetup.get(run.setup)!,
    binMs: recordings.get(run)?.binMs ?? NaN,
  }));
  return groups(shown, ({ trace }) => trace);
}

function subjectOf(
  { trace: link, run: { setup } }: ShownRun,
  { plan, files, view, title }: Outcome,
): PlotSubject {
  const isSynthetic = [
    ...files.trace.filter(({ name }) => !setup.link || name === setup.values.trace),
    ...files.uplink.filter(({ name }) => name === setup.values.uplink),
  ].some(({ kind }) => kind === "synthetic");
  return {
    link: setup.link ? link : title ?? link,
    plan,
    view,
    warnings: isSynthetic ? [SYNTHETIC_WARNING] : [],
  };
}

async function savePlots(
  file: string,
  places: readonly ShownRun[][],
  outcome: Outcome,
): Promise<void> {
  for (const [i, own] of filesFor(file, places.map(([{ trace }]) => trace)).entries()) {
    const [first] = places[i], drawnMs = first.result.series!.binMs;
    if (drawnMs > first.binMs) {
      note(
        `note: ${own} has bins of ${drawnMs} ms; those of ${first.binMs} ms are too many to draw`,
      );
    }
    const plotted = places[i].map(({ run: { setup }, result }) => ({ setup, result }));
    await savePlot(own, runsPlot(plotted, subjectOf(first, outcome)));
  }
}

async function saveCdfs(
  file: string,
  places: readonly ShownRun[][],
  outcome: Outcome,
): Promise<void> {
  const cdfs = places.map((place) =>
    place.flatMap(({ run, results }) => cdfsOf(run.setup, results))
  );
  const names = places.map(([{ trace }]) => trace);
  if (isCsv(file)) {
    const rows = cdfs.flatMap((own, i) => own.flatMap((cdf) => cdfRows(cdf, names[i])));
    return save(file, toCsv(rows, CDF_COLUMNS));
  }
  for (const [i, own] of filesFor(file, names).entries()) {
    const spec = cdfPlot(cdfs[i], subjectOf(places[i][0], outcome));
    if (spec) await savePlot(own, spec);
    else note(`warning: ${own} was not written, since nothing arrived`);
  }
}

export async function writeRunFiles(flags: RunFileFlags, outcome: Outcome): Promise<void> {
  const places = shownRuns(outcome);
  const { traces, schemes } = outcome.plan;
  if (flags.series !== undefined) {
    writeSeries(
      userPath(flags.series),
      places.flat().map((shown) => ({
        ...shown,
        flowLabels: flowNames(shown.run.setup),
        give: (take) => giveSeries(shown, { traces, schemes }, take),
      })),
    );
    note(`Wrote ${flags.series}`);
  }
  if (flags.plot !== undefined) await savePlots(flags.plot, places, outcome);
  if (flags.cdf !== undefined) await saveCdfs(flags.cdf, places, outcome);
}
