/** Datagrams with no congestion control: a constant rate, a fixed window, or both. */
import { LIMITS } from "../input/limits.ts";
import { defineScheme } from "../scheme.ts";
import { MTU_BYTES, US_PER_S } from "../units.ts";

export const udp = defineScheme({
  id: "udp",
  label: "UDP",
  about: "No congestion control: a constant rate or a fixed window",
  params: {
    rateMbps: { default: 0, min: 0, max: LIMITS.rateMbps, about: "sending rate; 0 is unpaced" },
    windowPackets: { default: 2000, min: 1, max: LIMITS.windowPackets, about: "most in flight" },
  },
  transport: () => ({ protocol: "udp" }),
  controller: ({ rateMbps, windowPackets }) => ({
    cwndPackets: windowPackets,
    pacingPacketsPerS: rateMbps * US_PER_S / (8 * MTU_BYTES),
    onAck(): void {},
  }),
});
