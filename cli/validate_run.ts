/** What `validate` does. */
import { join } from "node:path";
import { InputError, lookUp, RunError } from "../core/input/errors.ts";
import { simulate } from "../core/simulate.ts";
import type { Traces } from "../core/trace.ts";
import { writeFiles } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import type { RunOptions } from "../pipelines/run/runner.ts";
import { counted } from "../pipelines/tables/words.ts";
import { HOW_TO_GET } from "../pipelines/traces/sets/recordings.ts";
import {
  compare,
  type Comparison,
  judged,
  lacksRecording,
  tracesFor,
} from "../validation/compare.ts";
import { builtKernel } from "../validation/linux/build.ts";
import { checkRunnable } from "../validation/linux/input.ts";
import { linuxCanRun, remeasured } from "../validation/linux/oracle.ts";
import * as packets from "../validation/linux/packets.ts";
import { randomPathSetup, randomSetup } from "../validation/linux/random.ts";
import { loggedInLinux } from "../validation/linux/run.ts";
import { recordOf } from "../validation/record.ts";
import {
  matches,
  readReferences,
  type Reference,
  TABLES,
  unmeasured,
} from "../validation/references.ts";
import { parseSetup, runsOf, scenarioOf } from "../validation/setup.ts";
import { rowsText, tallies, tallyText } from "../validation/text.ts";
import { cacheOf, noteCacheFailure, type RunFlags } from "./options.ts";
import { note, print, progress } from "./terminal.ts";

export interface ValidateFlags extends RunFlags {
  table?: string;
  misses?: boolean;
  json?: boolean;
  update?: boolean;
  linux?: boolean;
  audit?: boolean;
  setup?: string[];
  random?: number;
  paths?: boolean;
  seed: number;
  packets?: boolean;
  slack: number;
  context: number;
  log?: string;
}

function ownRow(text: string): Reference {
  const setup = parseSetup(text);
  runsOf(setup).forEach(checkRunnable);
  return unmeasured("own", setup);
}

function chosenRows(words: readonly string[], flags: ValidateFlags): Reference[] {
  if (flags.paths && !flags.random) throw new InputError("--paths needs --random");
  const extra = [
    ...(flags.setup ?? []).map(ownRow),
    ...Array.from(
      { length: flags.random ?? 0 },
      (_, i) => unmeasured("random", (flags.paths ? randomPathSetup : randomSetup)(flags.seed, i)),
    ),
  ];
  if (flags.audit && (extra.length > 0 || flags.packets || flags.log)) {
    throw new InputError("--audit takes committed rows only, and shows no packets");
  }
  const tables =
    flags.table?.split(",").map((name) => lookUp("table", name.trim(), TABLES, "--table")) ??
      (extra.length > 0 ? [] : TABLES);
  const rows = [...tables.flatMap(readReferences), ...extra].filter(({ name }) =>
    matches(name, words)
  );
  if (rows.length === 0) throw new InputError(`no row matches ${words.join(" ")}`);
  return rows;
}

/** A row that is named in full is taken alone, though other names may begin with its name. */
function narrowed(rows: Reference[], words: readonly string[]): Reference[] {
  const named = rows.find(({ name }) => name === words.join(" "));
  return named ? [named] : rows;
}

function runnableInLinux(rows: readonly Reference[], traces: Traces): Reference[] {
  const known = rows.filter(({ table, setup }) => table !== "linux" && linuxCanRun(setup));
  const ready = known.filter(({ setup }) => !lacksRecording(setup, traces));
  for (
    const [count, why] of [
      [rows.length - known.length, "as not for stock Linux 6.12"],
      [known.length - ready.length, `for want of a recording; ${HOW_TO_GET}`],
    ] as const
  ) {
    if (count > 0) note(`${counted(count, "row")} skipped ${why}`);
  }
  if (ready.length === 0) throw new InputError("no row is left for Linux to run");
  return ready;
}

async function showPackets(
  kernel: string,
  rows: readonly Reference[],
  traces: Traces,
  flags: ValidateFlags,
): Promise<void> {
  const found = [];
  for (const { name, setup } of rows) {
    const scenario = scenarioOf(setup, 0, 3);
    const ours = packets.abcsimEvents(scenario, traces);
    const theirs = packets.linuxEvents(await loggedInLinux(kernel, scenario, traces));
    // The kernel is stopped when the last transfer is complete.
    const endS = setup.bytes ? (theirs.at(-1)?.timeUs ?? Infinity) / 1e6 : scenario.durationS;
    const parting = packets.firstParting(ours, theirs, { slackMs: flags.slack, endS });
    const sides = [["abcsim", ours, parting?.ours], ["Linux", theirs, parting?.theirs]] as const;
    if (flags.log) {
      writeFiles(sides.map(([side, events, marked]) => [
        join(userPath(flags.log!), `${side.toLowerCase()}.txt`),
        packets.eventsText(events, marked) + "\n",
      ]));
    }
    found.push({ name, parting: parting ?? null });
    if (flags.json) continue;
    print(`${name}\n  ${packets.partingText(parting)}`);
    for (const [side, events, marked] of parting && rows.length === 1 ? sides : []) {
      const shown = packets.around(events, parting!.timeUs, flags.context);
      print(`\n${side}\n${packets.eventsText(shown, marked)}`);
    }
  }
  if (flags.json) print(JSON.stringify(found, null, 2));
}

/** A row that failed to run fails the command, once the others are shown. */
function show(all: readonly Comparison[], sides: string, flags: ValidateFlags): void {
  const rows = all.filter(({ verdict }) => !flags.misses || /misses|failed/.test(verdict));
  if (flags.json) print(JSON.stringify({ sides, rows, tallies: tallies(all) }, null, 2));
  else {
    for (const [table, group] of Map.groupBy(rows, (row) => row.table)) {
      print(`${table}: ${sides}; * is outside the band\n${rowsText(group).trimEnd()}\n\n`);
    }
    print(tallies(all).map(tallyText).join("\n"));
  }
  const failed = rows.find(({ verdict }) => verdict === "failed");
  if (failed) throw new RunError(`${failed.name}: ${failed.reason}`);
}

async function besideLinux(
  chosen: readonly Reference[],
  options: RunOptions,
  flags: ValidateFlags,
): Promise<void> {
  const rows = runnableInLinux(chosen, options.traces);
  if (flags.log && rows.length > 1) throw new InputError(`--log takes one row, not ${rows.length}`);
  // The driver trusts its input, and a moment in abcsim refuses a set-up that is impossible.
  for (const { setup } of rows) {
    simulate({ ...runsOf(setup)[0], durationS: 0.001 }, { traces: options.traces });
  }
  const kernel = await builtKernel((folder) =>
    note(`Building Linux in ${folder}; the first time takes some minutes and 2 GB`)
  );
  if (flags.packets || flags.log) return showPackets(kernel, rows, options.traces, flags);
  const fresh = await remeasured(kernel, rows, {
    ...options,
    onProgress: progress("Running Linux"),
  });
  if (!flags.audit) return show(await compare(fresh, options), "abcsim / Linux now", flags);
  show(rows.map((row, i) => judged(row, fresh[i].theirs.values)), "Linux now / committed", flags);
}

async function besideTables(
  chosen: readonly Reference[],
  options: RunOptions,
  flags: ValidateFlags,
): Promise<void> {
  const lacking = chosen.find(({ setup }) => lacksRecording(setup, options.traces));
  if (flags.update && lacking) {
    throw new InputError(`--update needs ${lacking.setup.link} in the folder ABCSIM_TRACES names`);
  }
  const rows = await compare(chosen, options);
  show(rows, "abcsim / real", flags);
  if (flags.update) writeFiles(recordOf(rows));
}

export async function validate(words: readonly string[], flags: ValidateFlags): Promise<void> {
  const { linux, audit, setup, random, log } = flags;
  const usesLinux = linux || audit || setup || random || flags.packets || log;
  if (flags.update && (usesLinux || flags.table || words.length > 0)) {
    throw new InputError("--update takes every committed row, and does not run Linux");
  }
  const chosen = narrowed(chosenRows(words.flatMap((word) => word.split(" ")), flags), words);
  const traces = await tracesFor(chosen.map(({ setup }) => setup));
  const cache = cacheOf(flags);
  const options = { traces, cache, jobs: flags.jobs, onProgress: progress("Simulating") };
  await (usesLinux ? besideLinux : besideTables)(chosen, options, flags);
  noteCacheFailure(cache);
}
