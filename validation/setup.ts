/** A set-up that both abcsim and a real system can run, and its spelling on one line. */
import { catalogWith } from "../core/catalog.ts";
import { InputError, lookUp } from "../core/input/errors.ts";
import { LIMITS } from "../core/input/limits.ts";
import type { Params } from "../core/input/params.ts";
import {
  DEFAULTS,
  type FlowSpec,
  type HopSpec,
  type LinkSpec,
  type Scenario,
} from "../core/scenario/scenario.ts";
import { numberIn, parseRef, typedParams } from "../pipelines/run/grammar.ts";

const DEFAULT_SETTINGS = {
  queue: "droptail",
  buffer: "250",
  loss: "0",
  reorder: "",
  ack: "",
  ackbuffer: "",
  reverse: "",
  bytes: "",
  /** The share of the first flow's RTT that lies between the link and the receiver. */
  forward: "0",
  duration: "60",
};

/** Every value is text, as in the tables. */
export type Setup = Readonly<typeof DEFAULT_SETTINGS & { flows: string; link: string }>;

/** Empty settings take their defaults. */
export function setupOf(flows: string, link: string, settings: Partial<Setup> = {}): Setup {
  const given = Object.entries(settings).filter(([, value]) => value);
  return { ...DEFAULT_SETTINGS, ...Object.fromEntries(given), flows, link };
}

/** Such as `cubic@50+reno@20/5 fixed:12 queue=codel loss=0.01`; defaults are left out. */
export function nameOf(setup: Setup): string {
  const changed = Object.entries(DEFAULT_SETTINGS).flatMap(([key, usual]) => {
    const value = setup[key as keyof Setup];
    return value === usual ? [] : [`${key}=${value}`];
  });
  return [setup.flows, setup.link, ...changed].join(" ");
}

/** The inverse of `nameOf`. */
export function parseSetup(text: string): Setup {
  const [flows, link, ...words] = text.trim().split(/\s+/);
  if (!link) throw new InputError(`write a set-up as "cubic@50 fixed:12 buffer=25", not "${text}"`);
  const keys = Object.keys(DEFAULT_SETTINGS);
  const settings = words.map((word) => {
    const [key, ...value] = word.split("=");
    lookUp("setting", key, keys);
    if (!value.join("")) throw new InputError(`${key} needs a value, as in ${key}=VALUE`);
    return [key, value.join("=")];
  });
  return setupOf(flows, link, Object.fromEntries(settings));
}

function nonNegative(text: string | undefined, what: string): number {
  return numberIn(text ?? "", { min: 0 }, [what]);
}

/** `id:name=value:…` */
function specOf(text: string): { id: string; params: Params } {
  const { name, params } = parseRef(text);
  return { id: name, params: typedParams(params) };
}

function linkOf(text: string): LinkSpec {
  const [id] = text.split(":");
  const rest = text.slice(id.length + 1);
  switch (id) {
    case "fixed":
      return { kind: "fixed", mbps: nonNegative(rest, "a link's rate") };
    case "steps": {
      const steps = rest.split(",").map((step) => step.split("x")).map(([mbps, durationS]) => ({
        mbps: nonNegative(mbps, "a step's rate"),
        durationS: nonNegative(durationS, "a step's length"),
      }));
      return { kind: "steps", steps };
    }
    case "wifi":
      return { kind: "wifi", mcs: 7, ...specOf(text).params };
    default:
      return { kind: "trace", trace: text };
  }
}

/** The recording that a set-up needs, if any. */
export function recordingOf(setup: Setup): string | undefined {
  const link = linkOf(setup.link);
  return link.kind === "trace" ? link.trace : undefined;
}

function flowOf(text: string, bytes: string, shiftMs: number): FlowSpec {
  const [, scheme, rtt, start] = /^(.+)@([^/]*)(?:\/(.*))?$/.exec(text) ?? [];
  if (!scheme) throw new InputError(`write a flow as SCHEME@RTT_MS[/START_S], not "${text}"`);
  const { id, params } = specOf(scheme);
  const rttMs = nonNegative(rtt, "an RTT") + shiftMs;
  if (rttMs <= 0) throw new InputError(`${text}: the RTT is too short to be moved by 2 ms`);
  return {
    scheme: catalogWith([]).scheme(id, ["flows"]).id,
    params,
    rttMs,
    ...(start !== undefined && { startS: nonNegative(start, "a flow's start") }),
    ...(bytes && { source: { kind: "finite", bytes: nonNegative(bytes, "bytes") } }),
  };
}

/** `ackbuffer` is in packets, or in bytes as in 30000B. */
function ackHopOf({ ack, ackbuffer, reverse }: Setup): HopSpec {
  const link = linkOf(`fixed:${ack}`);
  const usual = reverse ? DEFAULTS.bufferPackets : LIMITS.bufferPackets;
  const size = ackbuffer ? nonNegative(ackbuffer.replace(/B$/, ""), "ackbuffer") : usual;
  if (!ackbuffer.endsWith("B")) return { link, bufferPackets: size };
  const queue = { id: "droptail", params: { limitBytes: size } };
  return { link, queue, bufferPackets: LIMITS.bufferPackets };
}

/** One run of a set-up, with every RTT moved by `shiftMs`. */
export function scenarioOf(setup: Setup, shiftMs = 0, seed = 1): Scenario {
  if (!setup.ack && (setup.reverse || setup.ackbuffer)) {
    throw new InputError("reverse and ackbuffer need ack, the rate of the ACK link");
  }
  const flows = [
    ...setup.flows.split("+").map((flow) => flowOf(flow, setup.bytes, shiftMs)),
    ...(setup.reverse ? setup.reverse.split("+") : [])
      .map((flow) => ({ ...flowOf(flow, "", shiftMs), reverse: true })),
  ];
  const [share, extraMs] = setup.reorder.split(":");
  const hop: HopSpec = {
    link: linkOf(setup.link),
    queue: specOf(setup.queue),
    bufferPackets: nonNegative(setup.buffer, "buffer"),
    lossRate: nonNegative(setup.loss, "loss"),
    delayMs: nonNegative(setup.forward, "forward") * flows[0].rttMs!,
    ...(share && {
      reorder: {
        share: nonNegative(share, "reorder's share"),
        extraMs: nonNegative(extraMs, "reorder's delay"),
      },
    }),
  };
  const ackHops = setup.ack && [ackHopOf(setup)];
  const durationS = nonNegative(setup.duration, "duration");
  return { durationS, seed, hops: [hop], ...(ackHops && { ackHops }), flows };
}

/** Single runs are chaotic, so a set-up stands for five, at RTTs from 2 ms less to 2 ms more. */
export function runsOf(setup: Setup): Scenario[] {
  if (setup.bytes) return [scenarioOf(setup)];
  return [-2, -1, 0, 1, 2].map((shiftMs, index) => scenarioOf(setup, shiftMs, index + 1));
}
