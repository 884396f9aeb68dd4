/** `figures`, and a command for each figure. */
import { join } from "node:path";
import type { Command } from "commander";
import type { AbcVariant } from "../core/abc/variant.ts";
import { hidesBuiltIn } from "../core/catalog.ts";
import { InputError, lookUp, RunError } from "../core/input/errors.ts";
import { ACK_LINK_MBPS, ackMbpsFor } from "../core/scenario/path.ts";
import { tracePeakMbps } from "../core/trace.ts";
import type { Format } from "../pipelines/charts/render/render.ts";
import { checkChoice, draw } from "../pipelines/figures/draw.ts";
import { contextOf, evaluate } from "../pipelines/figures/evaluate.ts";
import type { Figure } from "../pipelines/figures/figure.ts";
import { FIGURES } from "../pipelines/figures/index.ts";
import { comparesData, compareWithGoldens, goldenSetOf } from "../pipelines/goldens/check.ts";
import { userFolder, userPath } from "../pipelines/host/user_path.ts";
import { setsOf, withAuthorsAbc } from "../pipelines/report/provenance.ts";
import { checkFolder, saveResults } from "../pipelines/report/results.ts";
import { loadConfigs } from "../pipelines/run/load_configs.ts";
import { schemesUsedBy } from "../pipelines/run/protocol.ts";
import type { UserScheme } from "../pipelines/run/user_scheme.ts";
import { unique } from "../pipelines/tables/stats.ts";
import { toText } from "../pipelines/tables/tables.ts";
import { describeSet, loadTraceSet, type TraceSet } from "../pipelines/traces/sets/sets.ts";
import { playgroundOf, scriptsOf } from "../playground/build/page.ts";
import { commandFor } from "./figure_command.ts";
import {
  abcOption,
  cacheOf,
  type ChoiceFlags,
  choiceOf,
  noteCacheFailure,
  numeric,
  readOptionsOf,
  type RunFlags,
  schemeList,
  traceSetOption,
  withChoiceFlags,
  withFormatFlag,
  withReadFlags,
  withRunFlags,
} from "./options.ts";
import { addedText, differencesText, missesText, summaryText, wrapped } from "./scorecard.ts";
import { note, print, progress } from "./terminal.ts";

interface Flags extends RunFlags, ChoiceFlags {
  out: string;
  traces?: string;
  format: Format[];
  with?: string[];
  repeats: number;
  abc: AbcVariant;
  check?: boolean;
  misses?: boolean;
}

const MAX_REPEATS = 100;

/** Refuses a `--check` that would have nothing to compare, before anything is simulated. */
function checkComparable(figures: readonly Figure[], set: TraceSet, withData: boolean): void {
  if (!goldenSetOf(set)) {
    const which = set.kind === "user" ? "your own traces" : `the ${set.name} set`;
    throw new InputError(
      `--check: there are no committed results for ${which}; give --traces lte or synthetic`,
    );
  }
  if (withData || figures.some(({ claims }) => claims)) return;
  throw new InputError(
    "--check: with --abc authors or --with, only claims are compared, and these figures have none",
  );
}

/** Leaves out the figures that would take a user's scheme for the built-in one of the same id. */
function withoutNamesakes(
  figures: readonly Figure[],
  userSchemes: readonly UserScheme[],
  set: TraceSet,
): readonly Figure[] {
  const hiding = userSchemes.filter(({ scheme }) => hidesBuiltIn(scheme.id));
  if (hiding.length === 0) return figures;
  const namesakesIn = (figure: Figure): UserScheme[] =>
    figure.runs(contextOf(set)).flatMap(({ scenario }) => schemesUsedBy(scenario, hiding));
  const affected = figures.filter((figure) => namesakesIn(figure).length > 0);
  if (affected.length === 0) return figures;
  const [{ scheme }] = namesakesIn(affected[0]);
  const cause = `${affected.map(({ id }) => id).join(", ")} cannot be made beside a scheme of ` +
    `yours called "${scheme.id}", which is also abcsim's; give it another id`;
  if (affected.length === figures.length) throw new InputError(`--with: ${cause}`);
  note(`warning: ${cause}`);
  return figures.filter((figure) => !affected.includes(figure));
}

async function makeFigures(ids: readonly string[], flags: Flags): Promise<void> {
  const named = ids.length > 0 ? unique(ids).map((id) => lookUp("figure", id, FIGURES)) : FIGURES;
  const { configs: added, userSchemes } = await loadConfigs(flags.with ?? [], {
    folder: userFolder(),
    where: "--with",
  });
  const set = await loadTraceSet(flags.traces, readOptionsOf(flags));
  const figures = withoutNamesakes(named, userSchemes, set);
  const { abc } = flags;
  const hasAdded = added.length > 0;
  if (flags.check) checkComparable(figures, set, comparesData(abc, hasAdded));
  const asked = { flags, set, added, userSchemes, choice: choiceOf(flags) };
  checkChoice(figures, contextOf(set, added), asked);
  const folder = userPath(flags.out);
  checkFolder(folder);
  for (const line of [describeSet(set), ...set.notes]) note(line);
  for (const { name, trace } of set.traces) {
    if (ackMbpsFor(tracePeakMbps(trace)) === ACK_LINK_MBPS) continue;
    const limit = `the paper's ${ACK_LINK_MBPS} Mbit/s ACK link`;
    note(
      `warning: ${name} is fast enough for ${limit} to hold it back; sim and sweep use a faster one`,
    );
  }

  const cache = cacheOf(flags);
  const items = await evaluate(figures, set, {
    added,
    abc,
    userSchemes,
    cache,
    jobs: flags.jobs,
    repeats: flags.repeats,
    onProgress: progress("Simulating"),
    progressOfRepeat: (index) => progress(`Repeat ${index + 1} of ${flags.repeats}`),
  });
  // The simulations use every core, and the drawing leaves one free for the bundler.
  const playground = scriptsOf(cache).then((scripts) => playgroundOf(set, scripts));
  const drawings = new Map(items.map((item) => [item, draw(item, asked)]));
  const records = await saveResults(items, {
    specOf: (item) => drawings.get(item)?.spec,
    playground,
    folder,
    formats: flags.format,
    set,
    abc,
    userSchemes,
    commandFor: (item) => commandFor(item, drawings.get(item), asked),
    cache,
    onDrawn: progress("Drawing   "),
  });

  (await playground).notes.forEach(note);
  noteCacheFailure(cache);
  for (const text of unique(items.flatMap((item) => item.warnings))) note(`warning: ${text}`);
  const whole = items.filter((item) => item.figure.chart && !drawings.get(item)!.choice.only);
  if (flags.only && whole.length > 0) {
    const names = whole.map(({ figure }) => figure.id).join(", ");
    note(`note: --only would leave nothing of ${names}, so it is not applied there`);
  }
  const sets = setsOf(records);
  if (sets.length > 1) {
    note(`warning: ${flags.out} now mixes trace sets; the report says which figure has which:`);
    for (const { text, ids } of sets) note(`  ${text}: ${ids.join(", ")}`);
  }
  const authors = withAuthorsAbc(records);
  if (authors.length > 0 && authors.length < records.length) {
    note(
      `warning: ${flags.out} now mixes variants of ABC; the authors' is in ${authors.join(", ")}`,
    );
  }

  if (items.length === 1 && items[0].table) print(toText(items[0].table) + "\n");
  if (hasAdded) print(addedText(items, added));
  for (const { figure, answer } of ids.length > 0 ? items : []) {
    if (answer) print(`${figure.title}\n${wrapped(`    ${answer}`)}\n\n`);
  }
  const goldenSet = goldenSetOf(set);
  const comparison = goldenSet && compareWithGoldens(items, { set: goldenSet, abc, hasAdded });
  const lists = [
    flags.misses && missesText(items.flatMap((item) => item.claims)),
    flags.check && differencesText(comparison!),
  ];
  for (const list of lists) if (list) print(`${list}\n`);
  print(summaryText({ items, set, abc, comparison, reportPath: join(flags.out, "index.html") }));
  if (flags.check && comparison!.moved.size > 0) {
    throw new RunError("--check: the results differ from the committed ones");
  }
}

function withFigureFlags(command: Command): Command {
  command
    .option("--out <dir>", "the folder of results", "results")
    .addOption(traceSetOption())
    .addOption(abcOption())
    .option("--check", "compare with the committed results, and exit 1 if anything differs")
    .option("--misses", "list every claim that is not reproduced, or is fragile")
    .option(
      "--with <schemes>",
      "add schemes to the comparisons, such as ./mine.ts or abc:eta=0.9",
      schemeList,
    )
    .option(
      "--repeats <n>",
      "judge each claim n times, with other seeds and starts; 5 tells firm from fragile",
      numeric("--repeats", { min: 1, max: MAX_REPEATS, integer: true }),
      1,
    );
  return withReadFlags(withRunFlags(withChoiceFlags(withFormatFlag(command))));
}

export function addFigureCommands(program: Command): void {
  withFigureFlags(program.command("figures"))
    .description("make the paper's figures and tables, and judge its claims")
    .argument("[id...]", `only these: ${FIGURES.map((figure) => figure.id).join(", ")}`)
    .action(makeFigures);
  for (const { id, title } of FIGURES) {
    withFigureFlags(program.command(id)).helpGroup("One figure or table:").description(title)
      .action((flags: Flags) => makeFigures([id], flags));
  }
}
