/** `sim`: an experiment that is given by flags. */
import { type Command, Option } from "commander";
import { InputError } from "../core/input/errors.ts";
import type { PathOptions } from "../core/scenario/path.ts";
import { loadExperiment } from "../pipelines/experiments/load.ts";
import { planOf } from "../pipelines/experiments/plan.ts";
import { simRows } from "../pipelines/experiments/results/means.ts";
import { runNotes, setupNotes } from "../pipelines/experiments/results/notes.ts";
import { jsonRow } from "../pipelines/experiments/results/rows.ts";
import { finish, summaryOf } from "../pipelines/experiments/results/summary.ts";
import { simText } from "../pipelines/experiments/results/text.ts";
import { namesNumber, type Request } from "../pipelines/experiments/settings/experiment.ts";
import { DELAY_READING, TRACE_READING } from "../pipelines/experiments/settings/read_options.ts";
import {
  isFlowSetting,
  LINK_SETTINGS,
  parseSetting,
  SETTING_NAMES,
  type SettingName,
  SETTINGS,
} from "../pipelines/experiments/settings/table.ts";
import { userFolder } from "../pipelines/host/user_path.ts";
import { runAll } from "../pipelines/run/runner.ts";
import { unique } from "../pipelines/tables/stats.ts";
import { loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import {
  cacheOf,
  noteCacheFailure,
  readOptionsOf,
  type RunFlags,
  schemeList,
  withReadFlags,
  withRunFlags,
} from "./options.ts";
import { checkOutputs, prepare } from "./run_files.ts";
import {
  type OutputFlags,
  OUTPUTS,
  plotView,
  saveExperiment,
  withOutputFlags,
  writeOutputs,
} from "./sim_files.ts";
import { note, print, progress } from "./terminal.ts";

type Flags = RunFlags & OutputFlags & Partial<Record<SettingName, string | string[]>> & {
  json?: boolean;
  uplinkBuffer?: string;
};

function requestOf(flags: Flags): Request {
  const hasUplinkFile = flags.uplink !== undefined && !namesNumber("uplink", `${flags.uplink}`);
  const shared = hasUplinkFile || (flags.trace?.length ?? 0) > 1;
  const traceOptions = readOptionsOf(flags), delayOptions = readOptionsOf(flags, DELAY_READING);
  const values = (name: SettingName): unknown[] => {
    const texts = [flags[name] ?? String(SETTINGS[name].default)].flat();
    const given = isFlowSetting(name) ? [texts.join(",")] : unique(texts);
    if (!SETTINGS[name].isFile) return given.map((text) => parseSetting(name, text, `--${name}`));
    const options = name === "delay"
      ? { ...delayOptions, where: delayOptions.where ?? traceOptions.where }
      : { ...traceOptions, shared };
    return given.map((source) => ({ source, options }));
  };
  const names = SETTING_NAMES.filter((name) => flags[name] !== undefined || name === "scheme");
  return Object.fromEntries(names.map((name) => [name, values(name)]));
}

async function sim(given: Flags): Promise<void> {
  const stray = DELAY_READING.find((setting) =>
    !TRACE_READING.includes(setting) &&
    readOptionsOf(given, [setting])[setting.option] !== undefined
  );
  if (stray && given.delay === undefined) throw new InputError(`--${stray.flag} needs --delay`);
  const hasLink = LINK_SETTINGS.some((name) => given[name] !== undefined);
  // Without a link, the run is on the downlink of the figures.
  const set = hasLink ? undefined : await loadTraceSet(undefined);
  const flags = {
    ...given,
    "uplink-buffer": given.uplinkBuffer,
    ...(set && { trace: [`${set.name}/${set.downlink}`] }),
  };
  const origin = { kind: "flags", folder: userFolder(), set } as const;
  const request = requestOf(flags);
  const loaded = await loadExperiment(request, origin);
  const plan = planOf(loaded.experiment, loaded.schemes);
  checkOutputs(Object.fromEntries(OUTPUTS.map((name) => [name, flags[name]])), loaded.paths);
  const view = plotView(flags, plan, loaded);
  const prepared = prepare(flags, plan.runs), { scenarios } = prepared;
  await saveExperiment(flags, request, loaded, origin);
  if (set) note(`No --trace, --rate or --wifi: using ${flags.trace}`);
  [...loaded.notes, ...setupNotes(plan)].forEach(note);

  const cache = cacheOf(flags);
  const results = await runAll(scenarios, {
    traces: plan.traces,
    userSchemes: loaded.userSchemes,
    cache,
    jobs: flags.jobs,
    onProgress: progress("Simulating"),
  });
  noteCacheFailure(cache);
  await writeOutputs(flags, { ...prepared, plan, files: loaded.files, results, view });

  const runs = plan.runs.map((run, i) => finish(run, summaryOf(results[i], scenarios[i])));
  const rows = simRows(runs);
  const paths = plan.setups.map(({ base }) => base as PathOptions);
  print(flags.json ? JSON.stringify(rows.map(jsonRow), null, 2) : simText(rows, paths));
  runNotes(runs).forEach(note);
}

function optionOf(name: SettingName): Option {
  const { argument, help, default: usual } = SETTINGS[name];
  const option = new Option(
    `--${name} <${argument}>`,
    usual === undefined ? help : `${help} (default: ${usual})`,
  );
  return name === "scheme" || isFlowSetting(name) ? option.argParser(schemeList) : option;
}

export function addSimCommand(program: Command): void {
  const command = program.command("sim").description(
    "run schemes over traces, a fixed rate or Wi-Fi",
  );
  for (const name of SETTING_NAMES) command.addOption(optionOf(name));
  withReadFlags(command, unique([...TRACE_READING, ...DELAY_READING]));
  withOutputFlags(withRunFlags(command).option("--json", "print JSON instead of a table")).action(
    sim,
  );
}
