import * as units from "../units.ts";

const { MSS_BYTES } = units;

/** What one TSO or GSO burst can hold. */
const GSO_MAX_BYTES = 65_536;
export const GSO_MAX_PACKETS = 45;
/** A near receiver gets a whole burst more, halved for each 512 µs of RTT. */
const RTT_HALVING_SHIFT = 9;

/** Linux's TCP sends about a millisecond's worth at once (tcp_tso_autosize). */
export function tsoBurstPackets(packetsPerS: number, minRttUs: number, minPackets = 2): number {
  const halvings = minRttUs >> RTT_HALVING_SHIFT;
  const nearPackets = halvings < 16 ? (GSO_MAX_BYTES >> halvings) / MSS_BYTES : 0;
  const packets = packetsPerS / 1024 + nearPackets;
  if (packets < minPackets) return minPackets;
  return packets < GSO_MAX_PACKETS ? packets | 0 : GSO_MAX_PACKETS;
}
