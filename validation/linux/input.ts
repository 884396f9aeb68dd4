/** A scenario as driver.c reads it. The link's schedule is worked out here, apart from abcsim's. */
import { Random } from "../../core/engine/random.ts";
import type { FlowSpec, LinkSpec, Scenario } from "../../core/scenario/scenario.ts";
import type { Traces } from "../../core/trace.ts";
import { msToUs, sToUs } from "../../core/units.ts";
import { odds, queueWords, textWords, unsupported } from "./queues.ts";

const MOST = { durationS: 3600, opportunities: 8e6, flows: 32, bytes: 1e8 };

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

const FLOW_PARAMS = ["ecn", "ackAggregation", "initialWindowPackets", "receiveWindowBytes"];

function checkController({ scheme, params = {} }: FlowSpec): void {
  if (!["reno", "cubic", "vegas", "bbr", "dctcp"].includes(scheme)) unsupported(scheme);
  if (scheme === "bbr" && !params.ackAggregation) {
    unsupported("any bbr but bbr:ackAggregation=true");
  }
  for (const key in params) if (!FLOW_PARAMS.includes(key)) unsupported(`${scheme}:${key}`);
}

/** Throws an InputError if the scenario holds something that stock Linux or the driver lacks. */
export function checkRunnable({ flows, hops: [hop], durationS }: Scenario): void {
  flows.forEach(checkController);
  queueWords(hop);
  if (hop.link.kind === "wifi") unsupported("Wi-Fi");
  if (durationS > MOST.durationS) unsupported(`more than ${MOST.durationS} s`);
  if (flows.length > MOST.flows) unsupported(`more than ${MOST.flows} flows`);
  if (flows.some((flow) => bytesOf(flow) > MOST.bytes)) unsupported("so long a transfer");
}

function bytesOf({ source }: FlowSpec): number {
  return source?.kind === "finite" ? source.bytes : 0;
}

/** The scenario is one that `scenarioOf` made. */
export function driverInput(scenario: Scenario, traces: Traces, logs: boolean): Uint8Array {
  checkRunnable(scenario);
  const { flows, hops: [hop], ackHops, seed } = scenario;
  const endUs = sToUs(scenario.durationS);
  const dice = (name: string): number[] => [...new Random(seed!, name)["state"]];
  const schedule = (link?: LinkSpec): number[] => {
    const times = link ? opportunitiesUs(link, traces, endUs) : [];
    return [times.length].concat(times);
  };
  const { qdisc, policer, step } = queueWords(hop);
  const forwardUs = msToUs(hop.delayMs ?? 0);
  const { reorder } = hop;
  const words = ([] as number[]).concat(
    [endUs, +logs, flows.length, forwardUs],
    [odds(hop.lossRate), odds(reorder?.share), msToUs(reorder?.extraMs ?? 0)],
    step,
    ["loss", "reorder", "queue"].flatMap((stream) => dice(`hops[0]/${stream}`)),
    schedule(hop.link),
    schedule(ackHops?.[0].link),
    flows.flatMap((flow, index) => [
      ...textWords(flow.scheme),
      +(flow.params?.ecn ?? 0),
      msToUs(flow.rttMs!) - forwardUs,
      sToUs(flow.startS ?? 0),
      bytesOf(flow),
      +(flow.reverse ?? 0),
      +(flow.params?.initialWindowPackets ?? 0),
      +(flow.params?.receiveWindowBytes ?? 0),
      ...dice(`flows[${index}]/controller`),
    ]),
    qdisc,
    queueWords(ackHops?.[0]).qdisc,
    policer,
  );
  return new Uint8Array(Uint32Array.from(words).buffer);
}
