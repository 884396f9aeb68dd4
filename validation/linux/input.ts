/** A scenario as driver.c reads it. The link's schedule is worked out here, apart from abcsim's. */
import { Random } from "../../core/engine/random.ts";
import { InputError } from "../../core/input/errors.ts";
import type { Params } from "../../core/input/params.ts";
import type { FlowSpec, HopSpec, LinkSpec, Scenario } from "../../core/scenario/scenario.ts";
import type { Traces } from "../../core/trace.ts";
import { msToUs, sToUs } from "../../core/units.ts";

const NEVER = 2 ** 32 - 1;
const MOST = { durationS: 3600, opportunities: 8e6, flows: 32, bytes: 1e8 };

function unsupported(what: string): never {
  throw new InputError(`Linux cannot run ${what}`);
}

/** The times of a link's opportunities after time 0, each for 1500 bytes. */
export function opportunitiesUs(link: LinkSpec, traces: Traces, endUs: number): number[] {
  const times: number[] = [];
  const add = (timeUs: number): void => {
    if (timeUs > 0 && timeUs <= endUs) times.push(timeUs);
    if (times.length > MOST.opportunities) unsupported("so many packets");
  };
  if (link.kind === "wifi") unsupported("Wi-Fi");
  if (link.kind === "trace") {
    const { timesMs, counts } = traces[link.trace];
    for (let lapMs = 0; msToUs(lapMs) <= endUs; lapMs += timesMs.at(-1)!) {
      timesMs.forEach((timeMs, i) => {
        for (let n = 0; n < counts[i]; n++) add(msToUs(lapMs + timeMs));
      });
    }
    return times;
  }
  const steps = link.kind === "steps" ? link.steps : [{ mbps: link.mbps, durationS: endUs / 1e6 }];
  for (let i = 0, startUs = 0, bits = 0, wanted = 12_000; startUs < endUs; i++) {
    const { mbps, durationS } = steps[i % steps.length];
    const lengthUs = Math.min(sToUs(durationS), endUs - startUs);
    for (; wanted <= bits + mbps * lengthUs; wanted += 12_000) {
      add(startUs + Math.ceil((wanted - bits) / mbps));
    }
    bits += mbps * lengthUs;
    startUs += lengthUs;
  }
  return times;
}

interface Qdisc {
  readonly name: string;
  /** The netlink attribute of each parameter. */
  readonly attributes: Readonly<Record<string, number>>;
}

const QDISCS: Readonly<Record<string, Qdisc>> = {
  "droptail": { name: "pfifo", attributes: {} },
  "step": { name: "pfifo", attributes: {} },
  "codel": { name: "codel", attributes: { targetMs: 1, intervalMs: 3, ecn: 4 } },
  "fq-codel": { name: "fq_codel", attributes: { targetMs: 1, intervalMs: 3, ecn: 4 } },
  "pie": { name: "pie", attributes: { targetMs: 1, ecn: 6 } },
};

function queueOf(hop: HopSpec): { name: string; options: number[][]; step: number[] } {
  const { id, params = {} } = hop.queue!;
  if (!Object.hasOwn(QDISCS, id)) unsupported(`the queue ${id}`);
  const { name, attributes } = QDISCS[id];
  const { variant, thresholdMs, floorPackets = 0, ...rest } = params;
  if (variant !== "linux" && (variant !== undefined || id === "pie")) {
    unsupported(`any ${id} but ${id}:variant=linux`);
  }
  if (id === "step" && thresholdMs === undefined) unsupported("a step with no thresholdMs");
  const options = Object.entries(rest).map(([key, value]) => [
    attributes[key] ?? unsupported(`${id}:${key}`),
    key.endsWith("Ms") ? msToUs(+value) : +value,
  ]);
  return { name, options, step: [id === "step" ? msToUs(+thresholdMs) : NEVER, +floorPackets] };
}

function checkController({ scheme, params = {} }: FlowSpec): void {
  if (!["reno", "cubic", "vegas", "bbr", "dctcp"].includes(scheme)) unsupported(scheme);
  const { ecn: _, ackAggregation, ...rest }: Params = params;
  if (scheme === "bbr" && !ackAggregation) unsupported("any bbr but bbr:ackAggregation=true");
  for (const key in rest) unsupported(`${scheme}:${key}`);
}

/** Throws an InputError if the scenario holds something that stock Linux or the driver lacks. */
export function checkRunnable({ flows, hops: [hop], durationS }: Scenario): void {
  flows.forEach(checkController);
  queueOf(hop);
  if (hop.link.kind === "wifi") unsupported("Wi-Fi");
  if (durationS > MOST.durationS) unsupported(`more than ${MOST.durationS} s`);
  if (flows.length > MOST.flows) unsupported(`more than ${MOST.flows} flows`);
  if (flows.some((flow) => bytesOf(flow) > MOST.bytes)) unsupported("so long a transfer");
}

function bytesOf({ source }: FlowSpec): number {
  return source?.kind === "finite" ? source.bytes : 0;
}

function textWords(text: string): number[] {
  return [...new Uint32Array(new TextEncoder().encode(text.padEnd(16, "\0")).buffer)];
}

/** The scenario is one that `scenarioOf` made. */
export function driverInput(scenario: Scenario, traces: Traces, logs: boolean): Uint8Array {
  checkRunnable(scenario);
  const { flows, hops: [hop], ackHops, seed } = scenario;
  const endUs = sToUs(scenario.durationS);
  const dice = (name: string): number[] => [...new Random(seed!, name)["state"]];
  const odds = (chance = 0): number => Math.min(Math.ceil(chance * 2 ** 32), NEVER);
  const schedule = (link?: LinkSpec): number[] => {
    const times = link ? opportunitiesUs(link, traces, endUs) : [];
    return [times.length].concat(times);
  };
  const { name, options, step } = queueOf(hop);
  const forwardUs = msToUs(hop.delayMs ?? 0);
  const { reorder } = hop;
  const words = ([] as number[]).concat(
    [endUs, +logs, flows.length, forwardUs, hop.bufferPackets!],
    [odds(hop.lossRate), odds(reorder?.share), msToUs(reorder?.extraMs ?? 0)],
    step,
    ["loss", "reorder", "queue"].flatMap((stream) => dice(`hops[0]/${stream}`)),
    [...textWords(name), options.length],
    schedule(hop.link),
    schedule(ackHops?.[0].link),
    flows.flatMap((flow, index) => [
      ...textWords(flow.scheme),
      +(flow.params?.ecn ?? 0),
      msToUs(flow.rttMs!) - forwardUs,
      sToUs(flow.startS ?? 0),
      bytesOf(flow),
      ...dice(`flows[${index}]/controller`),
    ]),
    options.flat(),
  );
  return new Uint8Array(Uint32Array.from(words).buffer);
}
