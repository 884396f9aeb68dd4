/** The files that `sim` writes beside its table. */
import { existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { type Command, Option } from "commander";
import { refuse } from "../core/input/errors.ts";
import type { Result } from "../core/metrics/result.ts";
import { PLAIN_VIEW, type SchemeView } from "../pipelines/charts/view.ts";
import type { Loaded, Origin } from "../pipelines/experiments/load.ts";
import { linkLog } from "../pipelines/experiments/packets/mm_link.ts";
import { capture } from "../pipelines/experiments/packets/pcap.ts";
import { flowNames, type Plan, type Run, scenarioOf } from "../pipelines/experiments/plan.ts";
import { runsPlot, simView } from "../pipelines/experiments/plots/sim.ts";
import { giveSeries, type Recording, recordingsOf } from "../pipelines/experiments/record.ts";
import { writeSeries } from "../pipelines/experiments/results/series_file.ts";
import { FILE_SETTINGS, type Request } from "../pipelines/experiments/settings/experiment.ts";
import { type Content, PendingFile, writeFile } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { refText } from "../pipelines/run/grammar.ts";
import { groups } from "../pipelines/tables/stats.ts";
import { SYNTHETIC_WARNING } from "../pipelines/traces/sets/sets.ts";
import { type ChoiceFlags, choiceOf, numeric, withChoiceFlags } from "./options.ts";
import { filesFor, plotFile, savePlot } from "./plot.ts";
import { note } from "./terminal.ts";

const OUTPUTS = ["plot", "series", "log", "pcap", "save"] as const;
export type OutputFlags = Partial<Record<typeof OUTPUTS[number], string>> & ChoiceFlags & {
  bin?: number;
};

export function withOutputFlags(command: Command): Command {
  const file = (flag: string, usual: string, help: string): Option =>
    new Option(`--${flag} [file]`, help).preset(usual);
  return withChoiceFlags(command)
    .addOption(
      file("plot", "sim.svg", "draw each flow over time: .svg, .png or .pdf").argParser(plotFile),
    )
    .addOption(file("series", "sim.csv", "write each flow over time as CSV"))
    .option(
      "--bin <ms>",
      "the time step of --plot and --series (default: to suit the run and its RTT)",
      numeric("--bin", { min: 1, max: 86_400_000 }),
    )
    .addOption(file("log", "sim.log", "write the run as an mm-link log").conflicts("wifi"))
    .addOption(file("pcap", "sim.pcap", "write the packets' headers as a capture"))
    .addOption(file("save", "sim.yaml", "write the experiment as a file that sweep repeats"));
}

/** Refuses now what would cost the user a file, or would only be found after the runs. */
export function checkOutputs(
  flags: OutputFlags,
  request: Request,
  { userSchemes }: Loaded,
): void {
  const inputs = FILE_SETTINGS.flatMap((name) => request[name] ?? []).map(({ source }) =>
    userPath(source)
  );
  const taken = new Map(
    [...inputs, ...userSchemes.map(({ path }) => path)].map((path) => [path, "being read"]),
  );
  for (const name of OUTPUTS) {
    const file = flags[name];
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

function save(file: string, content: Content): void {
  writeFile(userPath(file), content);
  note(`Wrote ${file}`);
}

export async function saveExperiment(
  flags: OutputFlags,
  request: Request,
  loaded: Loaded,
  origin: Origin,
): Promise<void> {
  if (flags.save === undefined) return;
  // Loaded here, so that other runs start without the YAML library.
  const { sweepText } = await import("../pipelines/experiments/file/write.ts");
  save(
    flags.save,
    sweepText(request, loaded, origin, dirname(userPath(flags.save)), choiceOf(flags)),
  );
}

/** How `--plot` draws the schemes. Refuses a choice of schemes that would have no effect. */
export function plotView(flags: OutputFlags, plan: Plan, { userSchemes }: Loaded): SchemeView {
  if (flags.plot === undefined && !flags.only && !flags.label) return PLAIN_VIEW;
  const view = simView(plan, choiceOf(flags), userSchemes);
  if (flags.plot === undefined && flags.save === undefined) {
    refuse(flags.only ? "--only" : "--label", "applies to a chart, so it needs --plot");
  }
  return view;
}

/** What the runs must record for the files that were asked for. */
export function recordingsFor({ plot, series, bin }: OutputFlags, plan: Plan): Map<Run, Recording> {
  return recordingsOf(plan.runs, {
    plot: plot !== undefined,
    series: series !== undefined,
    binMs: bin,
  });
}

interface Outcome {
  readonly plan: Plan;
  readonly loaded: Loaded;
  readonly results: readonly Result[];
  readonly recordings: ReadonlyMap<Run, Recording>;
  readonly view: SchemeView;
}

export async function writeOutputs(
  flags: OutputFlags,
  { plan, loaded, results, recordings, view }: Outcome,
): Promise<void> {
  const firsts = plan.runs.flatMap((run, i) => {
    const { config: { scheme, params }, link } = run.setup;
    if (run.repeat > 0) return [];
    const names = { scheme: refText(scheme, params), trace: link!.name };
    const binMs = recordings.get(run)?.binMs ?? NaN;
    return [{ ...names, run, binMs, result: results[i], flowLabels: flowNames(run.setup) }];
  });
  const links = groups(firsts, ({ trace }) => trace);
  const runs = links.flat();
  const names = runs.map(({ scheme, trace }) => links.length > 1 ? `${scheme} ${trace}` : scheme);
  const forEachRun = (
    file: string | undefined,
    contentOf: (shown: typeof runs[number]) => Content,
  ): void => {
    if (file !== undefined) {
      filesFor(file, names).forEach((own, i) => save(own, contentOf(runs[i])));
    }
  };
  const options = { traces: plan.traces, schemes: plan.schemes };
  forEachRun(
    flags.log,
    ({ scheme, trace, run }) => linkLog(`${scheme} on ${trace}`, scenarioOf(run), options),
  );
  forEachRun(flags.pcap, ({ run }) => capture(scenarioOf(run), options));
  if (flags.series !== undefined) {
    writeSeries(
      userPath(flags.series),
      runs.map((shown) => ({ ...shown, give: (take) => giveSeries(shown, options, take) })),
    );
    note(`Wrote ${flags.series}`);
  }
  if (flags.plot !== undefined) {
    for (const [i, file] of filesFor(flags.plot, links.map(([{ trace }]) => trace)).entries()) {
      const [{ trace: link, binMs, result: { series } }] = links[i];
      if (series!.binMs > binMs) {
        note(
          `note: ${file} has bins of ${
            series!.binMs
          } ms; those of ${binMs} ms are too many to draw`,
        );
      }
      const isSynthetic = [
        ...loaded.files.trace.filter(({ name }) => name === link),
        ...loaded.files.uplink,
      ]
        .some(({ kind }) => kind === "synthetic");
      const warnings = isSynthetic ? [SYNTHETIC_WARNING] : [];
      const plotted = links[i].map(({ run: { setup }, result }) => ({ setup, result }));
      await savePlot(file, runsPlot(plotted, { link, plan, view, warnings }));
    }
  }
}
