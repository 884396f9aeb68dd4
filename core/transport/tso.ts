import * as units from "../units.ts";

const { MSS_BYTES } = units;

/** What one segmentation-offload burst can hold. */
const MAX_BURST_BYTES = 65_536;
export const MAX_BURST_PACKETS = 45;
/** A near receiver gets a whole burst more, halved for each 512 µs of RTT. */
const RTT_HALVING_SHIFT = 9;

/** Linux's TCP sends about a millisecond's worth at once (tcp_tso_autosize). */
export function offloadBurstPackets(packetsPerS: number, minRttUs: number, least = 2): number {
  const halvings = minRttUs >> RTT_HALVING_SHIFT;
  const nearPackets = halvings < 16 ? (MAX_BURST_BYTES >> halvings) / MSS_BYTES : 0;
  const packets = packetsPerS / 1024 + nearPackets;
  return packets < least ? least : packets < MAX_BURST_PACKETS ? packets | 0 : MAX_BURST_PACKETS;
}
