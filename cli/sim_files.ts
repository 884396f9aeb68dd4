/** The files that `sim` writes beside its table. */
import { dirname } from "node:path";
import type { Command } from "commander";
import { refuse } from "../core/input/errors.ts";
import { PLAIN_VIEW, type SchemeView } from "../pipelines/charts/view.ts";
import type { Loaded, Origin } from "../pipelines/experiments/load.ts";
import { linkLog } from "../pipelines/experiments/packets/mm_link.ts";
import { capture } from "../pipelines/experiments/packets/pcap.ts";
import { type Plan, scenarioOf } from "../pipelines/experiments/plan.ts";
import { simView } from "../pipelines/experiments/plots/sim.ts";
import type { Request } from "../pipelines/experiments/settings/experiment.ts";
import type { Content } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { type ChoiceFlags, choiceOf, withChoiceFlags } from "./options.ts";
import { filesFor, isCsv } from "./plot.ts";
import {
  fileOption,
  type Outcome,
  RUN_FILES,
  type RunFileFlags,
  save,
  type ShownRun,
  shownRuns,
  withRunFileFlags,
  writeRunFiles,
} from "./run_files.ts";

export const OUTPUTS = [...RUN_FILES, "log", "pcap", "save"] as const;
export type OutputFlags =
  & Partial<Record<typeof OUTPUTS[number], string>>
  & ChoiceFlags
  & RunFileFlags;

export function withOutputFlags(command: Command): Command {
  return withRunFileFlags(withChoiceFlags(command), "sim")
    .addOption(fileOption("log", "sim.log", "write the run as an mm-link log").conflicts("wifi"))
    .addOption(fileOption("pcap", "sim.pcap", "write the packets' headers as a capture"))
    .addOption(fileOption("save", "sim.yaml", "write the experiment as a file that sweep repeats"));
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

/** How the charts draw the schemes. Refuses a choice of schemes that would have no effect. */
export function plotView(flags: OutputFlags, plan: Plan, { userSchemes }: Loaded): SchemeView {
  const draws = flags.plot !== undefined || (flags.cdf !== undefined && !isCsv(flags.cdf));
  if (!draws && !flags.only && !flags.label) return PLAIN_VIEW;
  const view = simView(plan, choiceOf(flags), userSchemes);
  if (!draws && flags.save === undefined) {
    refuse(flags.only ? "--only" : "--label", "applies to a chart, so it needs --plot or --cdf");
  }
  return view;
}

export async function writeOutputs(flags: OutputFlags, outcome: Outcome): Promise<void> {
  const links = shownRuns(outcome), runs = links.flat();
  const names = runs.map(({ scheme, trace }) => links.length > 1 ? `${scheme} ${trace}` : scheme);
  const forEachRun = (file: string | undefined, contentOf: (shown: ShownRun) => Content): void => {
    if (file !== undefined) {
      filesFor(file, names).forEach((own, i) => save(own, contentOf(runs[i])));
    }
  };
  const options = { traces: outcome.plan.traces, schemes: outcome.plan.schemes };
  forEachRun(
    flags.log,
    ({ scheme, trace, run }) => linkLog(`${scheme} on ${trace}`, scenarioOf(run), options),
  );
  forEachRun(flags.pcap, ({ run }) => capture(scenarioOf(run), options));
  await writeRunFiles(flags, outcome);
}
