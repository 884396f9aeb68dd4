/** A hop's queue and policer as the kernel takes them: in the netlink attributes that tc would send. */
import { InputError } from "../../core/input/errors.ts";
import { LIMITS } from "../../core/input/limits.ts";
import { type Params, resolveParams } from "../../core/input/params.ts";
import { policer } from "../../core/queues/policer.ts";
import { RED_PARAMS, redOptions, type RedParams } from "../../core/queues/red_options.ts";
import type { HopSpec } from "../../core/scenario/scenario.ts";
import { msToUs } from "../../core/units.ts";

const NEVER = 2 ** 32 - 1;

export function unsupported(what: string): never {
  throw new InputError(`Linux cannot run ${what}`);
}

function wordsOf(bytes: Uint8Array): number[] {
  return [...new Uint32Array(bytes.buffer)];
}

export function textWords(text: string, bytes = 16): number[] {
  return wordsOf(new TextEncoder().encode(text.padEnd(bytes, "\0")));
}

/** A chance out of 2^32. */
export function odds(chance = 0): number {
  return Math.min(Math.ceil(chance * 2 ** 32), NEVER);
}

function attribute(type: number, ...payload: (readonly number[])[]): number[] {
  const words = payload.flat();
  return [4 * (words.length + 1) + (type << 16), ...words];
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

/** TCA_RED_PARMS, with no FIFO of RED's own, then TCA_RED_STAB and TCA_RED_MAX_P. */
function redAttributes(given: Params, bufferPackets: number): number[][] {
  const params = resolveParams(RED_PARAMS, given, ["red"]) as RedParams;
  const { minBytes, maxBytes, wLog, scellLog, stab } = redOptions(params, bufferPackets);
  if (Math.log2(maxBytes) + wLog >= 31) unsupported("RED with thresholds so high");
  const shifts = wordsOf(Uint8Array.of(wLog, 0, scellLog, +params.ecn));
  return [
    attribute(1, [0, minBytes, maxBytes], shifts),
    attribute(2, wordsOf(stab)),
    attribute(3, [odds(params.probability)]),
  ];
}

const TC_ACT_SHOT = 2;
const TICKS_PER_S = 1e9 / 64;
/** `cell_log` 8 and `linklayer` Ethernet. The kernel then demands a rate table, but reads none. */
const RATE_FORM = 0x0108;
const RATE_TABLE_WORDS = 256;

/** A list of one action, `police rate R burst B drop`, in the layout of `struct tc_police`. */
function policerAttributes(given: Params): number[] {
  const { mbps, burstBytes } = resolveParams(policer.params, given, ["policer"]);
  const bytesPerS = Math.round(+mbps * 1e6 / 8);
  const burstTicks = Math.ceil(+burstBytes / bytesPerS * TICKS_PER_S);
  if (bytesPerS > NEVER || burstTicks > NEVER) unsupported("such a policer");
  const police = [0, TC_ACT_SHOT, 0, burstTicks, 0, RATE_FORM, 0, bytesPerS, ...Array(6).fill(0)];
  const options = [attribute(1, police), attribute(2, Array(RATE_TABLE_WORDS).fill(0))];
  return attribute(1, attribute(1, textWords("police", 8)), attribute(2, ...options));
}

export interface QueueWords {
  /** The qdisc's name, limit and options. */
  readonly qdisc: number[];
  readonly policer: number[];
  /** The threshold and the floor of a marking step. */
  readonly step: number[];
}

/** Throws an InputError for a queue that stock Linux lacks. */
export function queueWords({ queue, bufferPackets = NEVER }: Partial<HopSpec> = {}): QueueWords {
  const { id, params = {} } = queue ?? { id: "droptail" };
  const words = (name: string, options: number[][] = [], limit = bufferPackets): QueueWords => ({
    qdisc: [...textWords(name), limit, ...attribute(0, ...options)],
    policer: attribute(0, id === "policer" ? policerAttributes(params) : []),
    step: [id === "step" ? msToUs(+params.thresholdMs) : NEVER, +(params.floorPackets ?? 0)],
  });
  if (id === "droptail" && params.limitBytes) {
    if (bufferPackets < LIMITS.bufferPackets) unsupported("a limit of both packets and bytes");
    return words("bfifo", [], +params.limitBytes);
  }
  if (id === "policer") return words("pfifo");
  if (id === "red") return words("red", redAttributes(params, bufferPackets));
  if (!Object.hasOwn(QDISCS, id)) unsupported(`the queue ${id}`);
  const { name, attributes } = QDISCS[id];
  const { variant, thresholdMs, floorPackets: _, ...rest } = params;
  if (variant !== "linux" && (variant !== undefined || id === "pie")) {
    unsupported(`any ${id} but ${id}:variant=linux`);
  }
  if (id === "step" && thresholdMs === undefined) unsupported("a step with no thresholdMs");
  const options = Object.entries(rest).map(([key, value]) =>
    attribute(attributes[key] ?? unsupported(`${id}:${key}`), [
      key.endsWith("Ms") ? msToUs(+value) : +value,
    ])
  );
  return words(name, options);
}
