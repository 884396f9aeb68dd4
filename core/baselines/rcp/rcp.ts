/**
 * RCP (Dukkipati, Kobayashi, Zhang-Shen and McKeown, IWQoS 2005): a router offers one rate to all
 * flows, and senders pace at the minimum rate on their path. α and β are the ABC paper's. The router
 * is the ABC authors' by default; the sender follows Zhang and Dukkipati's ns-2 agent.
 *
 * Departures of the sender: it uses Linux's loss recovery, paced at the offered rate. It sends at
 * least one packet per minimum RTT, so that it always hears of a new rate.
 */
import { LIMITS } from "../../input/limits.ts";
import type { Packet } from "../../net/packet.ts";
import { defineScheme } from "../../scheme.ts";
import type { Controller, Status } from "../../transport/controller.ts";
import { US_PER_S } from "../../units.ts";
import { AuthorsRcpRouter, OriginalRcpRouter, RCP_PARAMS } from "./routers.ts";

/** `feedback` is a rate in full packets per second. */
class RcpSender implements Controller {
  readonly burstPackets = 1;
  pacingPacketsPerS = 0;

  /** RCP has no window. This one only keeps an endless outage within the simulator's limits. */
  get cwndPackets(): number {
    return LIMITS.windowPackets / 4;
  }

  onConnect(status: Status): void {
    this.onAck(status);
  }

  onAck(status: Status): void {
    const { feedback } = status.ack;
    // A path with no RCP router offers no rate.
    const offered = feedback < Infinity ? feedback : 0;
    this.pacingPacketsPerS = Math.max(offered, US_PER_S / status.minRttUs);
  }

  onSend(packet: Packet, status: Status): void {
    packet.rttUs = Math.round(status.srttUs);
  }
}

export const rcp = defineScheme({
  id: "rcp",
  label: "RCP",
  about: "The Rate Control Protocol: routers set one rate for all flows",
  params: RCP_PARAMS,
  transport: () => ({ packetsPerAck: 1 }),
  controller: () => new RcpSender(),
  queue: (params, context) =>
    new (params.variant === "original" ? OriginalRcpRouter : AuthorsRcpRouter)(params, context),
});
