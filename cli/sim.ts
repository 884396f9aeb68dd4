/** `sim`: any schemes over any links. */
import { type Command, Option } from "commander";
import { LIMITS } from "../core/limits.ts";
import type { Traces } from "../core/links.ts";
import type { Result } from "../core/metrics/result.ts";
import { ACK_LINK_MBPS, ackLinkFor, pathScenario, traceLink } from "../core/path.ts";
import { DEFAULTS, type LinkSpec, type Scenario } from "../core/scenario.ts";
import { choiceText, resolveChoices } from "../pipelines/run/contenders.ts";
import { roundedRow } from "../pipelines/tables/csv.ts";
import { writeLinkLog } from "../pipelines/experiments/link_log.ts";
import { meanMetrics, type Metrics, metricsOf } from "../pipelines/tables/metrics.ts";
import { loadNamedTraces } from "../pipelines/experiments/named_traces.ts";
import { binMsFor, runsPlot } from "../pipelines/experiments/plots.ts";
import { runAll } from "../pipelines/run/runner.ts";
import { groups } from "../pipelines/tables/stats.ts";
import { toText } from "../pipelines/tables/tables.ts";
import { readTrace } from "../pipelines/traces/read.ts";
import { describeSet, loadTraceSet } from "../pipelines/traces/sets.ts";
import { userFolder, userPath } from "../pipelines/host/user_path.ts";
import { parseWifi, WIFI_HELP } from "../pipelines/experiments/wifi_option.ts";
import {
  cacheOf,
  noteCacheFailure,
  numeric,
  type ReadFlags,
  readOptionsOf,
  type RunFlags,
  schemeList,
  withReadFlags,
  withRunFlags,
} from "./options.ts";
import { filesFor, plotFile, savePlot } from "./plot.ts";
import { note, print, progress } from "./terminal.ts";

interface Flags extends RunFlags, ReadFlags {
  scheme?: string[];
  trace?: string[];
  rate?: number;
  wifi?: string;
  uplink?: string;
  rtt: number;
  buffer: number;
  duration: number;
  flows: number;
  seed: number;
  loss: number;
  offset: number;
  json?: boolean;
  plot?: string;
  log?: string;
}

interface Links {
  links: { name: string; link: LinkSpec }[];
  traces: Traces;
  ackLink?: LinkSpec;
}

interface Done {
  /** As typed, and as shown on a chart. */
  scheme: string;
  label: string;
  trace: string;
  scenario: Scenario;
  result: Result;
}

/** No file has a name with a NUL in it. */
const UPLINK_KEY = "\0uplink";

async function linksOf(flags: Flags): Promise<Links> {
  const options = { ...readOptionsOf(flags), shared: flags.uplink !== undefined };
  const { traces: loaded, notes } = await loadNamedTraces(flags.trace ?? [], userFolder(), options);
  if (!flags.trace && flags.rate === undefined && flags.wifi === undefined) {
    const set = await loadTraceSet(undefined);
    loaded.push(set.traces.find(({ name }) => name === set.downlink)!);
    notes.push(`No --trace, --rate or --wifi: using ${set.downlink}. ${describeSet(set)}`);
  }
  const links: Links["links"] = loaded.map(({ name }) => ({
    name,
    link: traceLink(name, flags.offset),
  }));
  if (flags.rate !== undefined) {
    links.push({ name: `${flags.rate} Mbit/s`, link: { kind: "fixed", mbps: flags.rate } });
  }
  if (flags.wifi !== undefined) {
    links.push({ name: `Wi-Fi ${flags.wifi}`, link: parseWifi(flags.wifi) });
  }
  if (flags.uplink !== undefined) {
    const uplink = await readTrace(userPath(flags.uplink), options);
    loaded.push({ ...uplink, name: UPLINK_KEY });
    notes.push(`${uplink.name} (ACK direction): ${uplink.how}`);
  }
  notes.forEach(note);
  return {
    links,
    traces: Object.fromEntries(loaded.map(({ name, trace }) => [name, trace])),
    ...(flags.uplink !== undefined &&
      { ackLink: traceLink(UPLINK_KEY, flags.offset) }),
  };
}

function tableOf(runs: readonly Done[]): string {
  const line = (scheme: string, link: string, m: Metrics): Record<string, string> => ({
    "scheme": scheme,
    "link": link,
    "capacity": m.capacity_mbps.toFixed(2),
    "throughput": m.throughput_mbps.toFixed(2),
    "utilization": `${(100 * m.utilization).toFixed(1)}%`,
    "mean queue": m.mean_queue_ms.toFixed(1),
    "p95 queue": m.p95_queue_ms.toFixed(1),
    "mean delay": m.mean_delay_ms.toFixed(1),
    "p95 delay": m.p95_delay_ms.toFixed(1),
    "drops": m.drops.toFixed(0),
  });
  const means = groups(runs, (run) => run.scheme).filter((own) => own.length > 1);
  return toText([
    ...runs.map(({ scheme, trace, result }) => line(scheme, trace, metricsOf(result))),
    ...means.map((own) => line(own[0].scheme, `(mean of ${own.length})`, meanMetrics(own))),
  ]) + "Rates are in Mbit/s and times in ms. Delay is queuing plus the minimum RTT.";
}

async function sim(flags: Flags): Promise<void> {
  const { contenders, userSchemes } = await resolveChoices(flags.scheme ?? ["abc"], {
    folder: userFolder(),
    where: "--scheme",
  });
  const { links, traces, ackLink } = await linksOf(flags);
  const plans = links.flatMap(({ name, link }) => {
    const ownAckLink = ackLink ?? ackLinkFor(link, traces);
    if (ownAckLink?.kind === "fixed" && ownAckLink.mbps > ACK_LINK_MBPS) {
      note(
        `${name}: ACKs return at ${ownAckLink.mbps} Mbit/s, as the usual ${ACK_LINK_MBPS} would be the bottleneck`,
      );
    }
    return contenders.map(({ scheme, params, label }) => ({
      scheme: choiceText(scheme, params),
      label,
      trace: name,
      scenario: pathScenario({
        scheme,
        params,
        link,
        ackLink: ownAckLink,
        rttMs: flags.rtt,
        bufferPackets: flags.buffer,
        durationS: flags.duration,
        flows: flags.flows,
        seed: flags.seed,
        lossRate: flags.loss,
        binMs: flags.plot ? binMsFor(flags.duration) : undefined,
      }),
    }));
  });
  const cache = cacheOf(flags);
  const results = await runAll(plans.map((plan) => plan.scenario), {
    traces,
    userSchemes,
    cache,
    jobs: flags.jobs,
    onProgress: progress("Simulating"),
  });
  const runs = plans.map((plan, i): Done => ({ ...plan, result: results[i] }));
  noteCacheFailure(cache);

  if (flags.log !== undefined) {
    const names = runs.map(({ scheme, trace }) => links.length > 1 ? `${scheme} ${trace}` : scheme);
    filesFor(flags.log, names).forEach((file, i) => {
      const schemes = userSchemes.map((user) => user.scheme);
      writeLinkLog(userPath(file), `${runs[i].scheme} on ${runs[i].trace}`, runs[i].scenario, {
        traces,
        schemes,
      });
      note(`Wrote ${file}`);
    });
  }
  if (flags.plot) {
    for (const [i, file] of filesFor(flags.plot, links.map(({ name }) => name)).entries()) {
      await savePlot(
        file,
        runsPlot(links[i].name, runs.filter((run) => run.trace === links[i].name)),
      );
    }
  }
  const rows = runs.map(({ scheme, trace, result }) =>
    roundedRow({ scheme, trace, ...metricsOf(result) })
  );
  print(flags.json ? JSON.stringify(rows, null, 2) : tableOf(runs));
}

export function addSimCommand(program: Command): void {
  const command = program.command("sim").description(
    "run schemes over traces, a fixed rate or Wi-Fi",
  )
    .option(
      "--scheme <list>",
      "ids, all, or files of your own, with settings: cubic,abc:eta=0.95,./mine.ts (default: abc)",
      schemeList,
    )
    .option("--trace <file...>", "trace files, a folder of them, or a set: paper, lte, synthetic")
    .option(
      "--rate <mbps>",
      "a link of fixed rate",
      numeric("--rate", { min: 0.001, max: LIMITS.rateMbps }),
    )
    .option("--wifi <mcs>", WIFI_HELP)
    .option("--uplink <file>", `a trace for the ACK direction (default: ${ACK_LINK_MBPS} Mbit/s)`);
  const numbers = [
    ["--rtt <ms>", "the minimum RTT", { min: 0.001, max: LIMITS.rttMs }, DEFAULTS.rttMs],
    ["--buffer <packets>", "the bottleneck's buffer", {
      min: 1,
      max: LIMITS.bufferPackets,
      integer: true,
    }, DEFAULTS.bufferPackets],
    ["--duration <s>", "simulated time; a shorter trace repeats", {
      min: 0.001,
      max: LIMITS.durationS,
    }, DEFAULTS.durationS],
    [
      "--flows <n>",
      "backlogged flows of the scheme",
      { min: 1, max: LIMITS.flows, integer: true },
      1,
    ],
    ["--seed <n>", "the seed of every random stream", {
      min: 0,
      max: Number.MAX_SAFE_INTEGER,
      integer: true,
    }, DEFAULTS.seed],
    [
      "--loss <share>",
      "the chance that a data packet is lost, such as 0.01",
      { min: 0, max: 1 },
      0,
    ],
    ["--offset <s>", "where in each trace to start", { min: 0, max: LIMITS.durationS }, 0],
  ] as const;
  for (const [flag, about, bounds, usual] of numbers) {
    command.option(flag, about, numeric(flag.split(" ")[0], bounds), usual);
  }
  withRunFlags(withReadFlags(command))
    .option("--json", "print JSON instead of a table")
    .addOption(
      new Option("--plot [file]", "draw the scatter and the time series: .svg, .png or .pdf")
        .preset("sim.svg").argParser(plotFile),
    )
    .addOption(
      new Option("--log [file]", "write the run as an mm-link log").preset("sim.log").conflicts(
        "wifi",
      ),
    )
    .action(sim);
}
