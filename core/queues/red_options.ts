/** RED's parameters, and the constants that iproute2's `tc` derives from them for the kernel. */
import { refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { ValuesOf } from "../input/params.ts";
import { MTU_BYTES } from "../units.ts";

const PACKETS = { default: 0, min: 0, max: LIMITS.bufferPackets };

export const RED_PARAMS = {
  minPackets: { ...PACKETS, about: "the average at which marking begins; 0 is maxPackets / 3" },
  maxPackets: {
    ...PACKETS,
    about: "the average from which all is marked; 0 is a quarter of the buffer",
  },
  probability: { default: 0.02, min: 1e-4, max: 1, about: "the marking probability at maxPackets" },
  burstPackets: {
    ...PACKETS,
    integer: true,
    about: "the burst that passes unmarked; 0 is (2 minPackets + maxPackets) / 3",
  },
  bandwidthMbps: {
    default: 10,
    min: 0.001,
    max: LIMITS.rateMbps,
    about: "the rate that sets how fast the average falls in an empty queue",
  },
  ecn: { default: true, about: "mark ECN-capable packets instead of dropping them" },
};

export type RedParams = ValuesOf<typeof RED_PARAMS>;

/** The kernel's `tc_red_qopt` and `Stab`. */
export interface RedOptions {
  readonly minBytes: number;
  readonly maxBytes: number;
  /** The weight of a sample in the average is 2 to the minus `wLog`. */
  readonly wLog: number;
  /** How often an idle time halves the average, in cells of 2 to the `scellLog` µs. */
  readonly stab: Uint8Array;
  readonly scellLog: number;
}

const MAX_SHIFT = 31;
const STAB_CELLS = 256;
/** tc counts a packet's time in ticks of 64 ns, though the kernel looks up `Stab` in µs. */
const TICKS_PER_US = 1000 / 64;

/** The greatest weight at which a burst into an empty queue leaves the average below the minimum. */
function wLogFor(minPackets: number, burstPackets: number): number {
  for (let wLog = 1; wLog <= MAX_SHIFT; wLog++) {
    const weight = 2 ** -wLog;
    const lagPackets = (1 - (1 - weight) ** burstPackets) / weight;
    if (burstPackets + 1 - lagPackets <= minPackets) return wLog;
  }
  refuse("red", `no weight of the average lets a burst of ${burstPackets} packets pass`);
}

function idleTable(wLog: number, mbps: number): Pick<RedOptions, "stab" | "scellLog"> {
  const packetTicks = TICKS_PER_US * 8 * MTU_BYTES / mbps;
  const shiftPerUs = -Math.log1p(-(2 ** -wLog)) / packetTicks;
  const scellLog = Math.max(0, Math.floor(Math.log2(MAX_SHIFT / shiftPerUs / STAB_CELLS)));
  const shiftOf = (_: unknown, cell: number): number =>
    Math.min(MAX_SHIFT, cell * 2 ** scellLog * shiftPerUs);
  const stab = Uint8Array.from({ length: STAB_CELLS }, shiftOf).fill(MAX_SHIFT, -1);
  return { stab, scellLog };
}

/** With tc's `avpkt` at 1500. Throws an InputError for values that do not fit together. */
export function redOptions(params: RedParams, bufferPackets: number): RedOptions {
  const maxBytes = Math.floor(MTU_BYTES * (params.maxPackets || bufferPackets / 4));
  const minBytes = Math.floor(MTU_BYTES * params.minPackets || maxBytes / 3);
  const [min, max] = [minBytes / MTU_BYTES, maxBytes / MTU_BYTES];
  const wrong = (name: string, packets: number, wanted: string): never =>
    refuse(
      "red",
      `${name} is ${+packets.toFixed(2)} with a buffer of ${bufferPackets}; it must be ${wanted}`,
    );
  if (min <= 1) wrong("minPackets", min, "above 1");
  if (max <= min) wrong("maxPackets", max, `above minPackets, ${+min.toFixed(2)}`);
  if (max > bufferPackets) wrong("maxPackets", max, "within the buffer");
  const burstPackets = params.burstPackets ||
    Math.ceil(Math.max(min, Math.floor((2 * min + max) / 3)));
  if (burstPackets < min) wrong("burstPackets", burstPackets, "at least minPackets");
  const wLog = wLogFor(min, burstPackets);
  return { minBytes, maxBytes, wLog, ...idleTable(wLog, params.bandwidthMbps) };
}
