/** `trace`: describes, draws or converts one file. `traces`: downloads the recordings. */
import { realpathSync } from "node:fs";
import { type Command, Option } from "commander";
import { InputError, RunError } from "../core/input/errors.ts";
import { tracePlot } from "../pipelines/experiments/plots/trace.ts";
import { writeFile } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { roundedRow } from "../pipelines/tables/csv.ts";
import {
  describeTrace,
  OUTAGE_MS,
  TABLE_STEP_MS,
  toRateTable,
  type TraceDescription,
} from "../pipelines/traces/describe.ts";
import { toMahimahi } from "../pipelines/traces/layouts/mahimahi.ts";
import { readTrace, STDIN } from "../pipelines/traces/read.ts";
import { downloadTraces } from "../pipelines/traces/sets/download.ts";
import { unusedNotes } from "../pipelines/traces/tables/unused.ts";
import { readOptionsOf, withReadFlags } from "./options.ts";
import { plotFile, savePlot } from "./plot.ts";
import { note, print } from "./terminal.ts";

interface Flags {
  json?: boolean;
  plot?: string;
  out?: string;
}

function summaryOf(d: TraceDescription): string {
  const short = (value?: number | null): string =>
    value === null ? "no" : String(Number(value?.toPrecision(4)));
  const lines = [
    ["format", d.format],
    ["duration", `${d.duration_s} s`],
    ["mean rate", `${short(d.mean_mbps)} Mbit/s`],
    [
      "spread",
      `min ${short(d.min_mbps)}, p5 ${short(d.p5_mbps)}, median ${short(d.median_mbps)}, ` +
      `p95 ${short(d.p95_mbps)}, max ${short(d.max_mbps)}, ` +
      `deviation ${short(d.std_mbps)} Mbit/s, by the second`,
    ],
    [
      "outages",
      `${d.outages} of ${OUTAGE_MS} ms or more, ${d.outage_s} s in all; longest gap ${d.longest_gap_ms} ms`,
    ],
  ];
  if (d.utilization !== undefined) {
    lines.push(
      ["capacity", `${short(d.capacity_mbps)} Mbit/s, with the log's tunnel headers`],
      ["throughput", `${short(d.throughput_mbps)} Mbit/s (${short(100 * d.utilization)}%)`],
      [
        "queuing",
        `mean ${short(d.mean_queue_ms)} ms, p95 ${short(d.p95_queue_ms)} ms, without propagation`,
      ],
      ["drops", String(d.drops)],
    );
  }
  return lines.map(([name, value]) => name.padEnd(12) + value).join("\n");
}

function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b);
  } catch {
    return false;
  }
}

async function trace(file: string, flags: Flags): Promise<void> {
  if (flags.out !== undefined && isSameFile(userPath(file), userPath(flags.out))) {
    throw new InputError(`--out: ${flags.out} is the file being read; give another name`);
  }
  const loaded = await readTrace(file === STDIN ? file : userPath(file), readOptionsOf(flags));
  for (const line of [`${loaded.name}: ${loaded.how}`, ...unusedNotes(loaded)]) note(line);
  if (flags.out !== undefined) {
    const isTable = /\.csv$/i.test(flags.out);
    writeFile(userPath(flags.out), (isTable ? toRateTable : toMahimahi)(loaded.trace));
    note(`Wrote ${flags.out}${isTable ? `, with the rate in each ${TABLE_STEP_MS} ms` : ""}`);
  }
  if (flags.plot) await savePlot(flags.plot, tracePlot(loaded));
  const description = describeTrace(loaded);
  print(flags.json ? JSON.stringify(roundedRow(description), null, 2) : summaryOf(description));
}

async function traces({ mirror }: { mirror?: string }): Promise<void> {
  const { folder, downloaded, present, failed } = await downloadTraces({
    mirror,
    onProgress: ({ name, state, reason }) =>
      note(`${name}: ${state}${reason ? ` (${reason})` : ""}`),
  });
  print(`${downloaded.length} downloaded and ${present.length} already present in ${folder}`);
  if (failed.length > 0) {
    const names = failed.map(({ name }) => name).join(", ");
    throw new RunError(`could not download ${names}; try again, or give --mirror URL`);
  }
}

export function addTraceCommands(program: Command): void {
  withReadFlags(program.command("trace"))
    .description("describe, draw or convert a trace or an mm-link log")
    .argument("<file>", "or - for standard input")
    .option("--json", "print JSON")
    .addOption(
      new Option("--plot [file]", "draw it: .svg, .png or .pdf").preset("trace.svg").argParser(
        plotFile,
      ),
    )
    .option("--out <file>", "write it in Mahimahi's format, or as seconds and Mbit/s if named .csv")
    .action(trace);
  program.command("traces")
    .description("download and verify Mahimahi's recordings")
    .option("--mirror <url>", "a folder that holds them under their own names")
    .action(traces);
}
