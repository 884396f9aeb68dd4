/** From a workload's load to the rate at which its flows arrive. */
import { type Path, refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { Workload } from "../scenario/scenario.ts";
import type { TransportOptions } from "../transport/controller.ts";
import { flowSizesOf } from "../transport/flow_sizes.ts";
import { SYN_BYTES } from "../transport/tcp_sender.ts";
import { MTU_BYTES, TCP_HEADER_BYTES, UDP_HEADER_BYTES, US_PER_S } from "../units.ts";

/** The mean IP bytes of a flow that loses nothing. If sizes vary, its last packet is half full. */
function offeredBytes(workload: Workload, options: TransportOptions): number {
  const isUdp = options.protocol === "udp";
  const headerBytes = isUdp ? UDP_HEADER_BYTES : TCP_HEADER_BYTES;
  const { meanBytes } = flowSizesOf(workload);
  const fullPackets = meanBytes / ((options.packetBytes ?? MTU_BYTES) - headerBytes);
  const packets = workload.sizes ? Math.max(1, fullPackets + 1 / 2) : Math.ceil(fullPackets);
  return meanBytes + packets * headerBytes + (isUdp ? 0 : SYN_BYTES + TCP_HEADER_BYTES);
}

/** `path` is that of the workload's `load`. */
export function flowsPerS(
  workload: Workload,
  options: TransportOptions,
  linkMbps: number,
  path: Path,
): number {
  const perS = workload.load! * linkMbps * US_PER_S / 8 / offeredBytes(workload, options);
  if (perS <= LIMITS.flowsPerS) return perS;
  refuse(path, `comes to ${Math.round(perS)} flows a second; the limit is ${LIMITS.flowsPerS}`);
}
