/**
 * VCP (Xia, Subramanian, Stoica and Kalyanaraman, SIGCOMM 2005): routers code their load in two
 * bits, which select multiplicative increase, additive increase or multiplicative decrease. κ, α and
 * β are the ABC paper's. The router is the ABC authors' by default; the sender follows Xia's ns-2
 * agent (vcp-src.cc).
 *
 * Departures of the sender: loss recovery and the first window of 10 are Linux's, as for every TCP
 * scheme here, and a window that is less than half used does not grow.
 */
import type { ValuesOf } from "../../input/params.ts";
import { defineScheme } from "../../scheme.ts";
import type { Status } from "../../transport/controller.ts";
import { TcpWindow } from "../../transport/tcp_window.ts";
import { US_PER_MS, US_PER_S } from "../../units.ts";
import {
  AuthorsVcpRouter,
  HIGH_LOAD_FROM,
  LOAD,
  LOAD_PERIOD_US,
  OriginalVcpRouter,
} from "./routers.ts";
import { FractionalReno } from "../xcp/sender.ts";

const PARAMS = {
  kappa: { default: 0.25, min: 0, max: 4, about: "κ, the gain of multiplicative increase" },
  alpha: { default: 1, min: 0, max: 100, about: "α, the additive increase in packets per RTT" },
  beta: { default: 0.875, min: 0, max: 1, about: "β, what a decrease leaves of the window" },
  rttScaling: { default: true, about: "scale the additive increase by (srtt / 100 ms)²" },
  variant: {
    default: "authors",
    choices: ["authors", "original"],
    about: "the ABC authors' router, or ns-2's",
  },
};

type VcpParams = ValuesOf<typeof PARAMS>;

/** The RTT at which the additive increase is α packets per RTT. */
const TYPICAL_RTT_US = 100 * US_PER_MS;
/** Between these multiples of that RTT, all flows gain rate equally fast. */
const SCALED_FROM = 0.2;
const SCALED_TO = 5;
/** Multiplicative increase makes up for an RTT of at most this many load periods. */
const MAX_PERIODS_PER_RTT = 2.5;

function additiveScale(srttUs: number): number {
  const ratio = srttUs / TYPICAL_RTT_US;
  if (ratio > SCALED_TO) return SCALED_TO ** 2 + ratio - SCALED_TO;
  return ratio * Math.max(ratio, SCALED_FROM);
}

class FollowLoad extends FractionalReno {
  readonly params: VcpParams;
  /** After a decrease, overload is ignored until the first time, and read as high until the second. */
  private frozenUntilUs = 0;
  private additiveUntilUs = 0;

  constructor(params: VcpParams) {
    super();
    this.params = params;
  }

  override grow(window: TcpWindow, status: Status): void {
    const { nowUs, srttUs, ack: { tag: load } } = status;
    const packets = this.exactPackets(window);
    if (load === LOAD.over && nowUs >= this.additiveUntilUs) {
      this.frozenUntilUs = nowUs + LOAD_PERIOD_US;
      this.additiveUntilUs = this.frozenUntilUs + srttUs;
      return this.resize(window, this.params.beta * packets);
    }
    if (load === LOAD.over && nowUs < this.frozenUntilUs) return;
    if (!status.cwndLimited && packets > 2 * status.peakOutstandingPackets) return;
    const step = load === LOAD.low
      ? this.multiplicativeStep(srttUs)
      : this.params.alpha * (this.params.rttScaling ? additiveScale(srttUs) : 1) / packets;
    this.resize(window, packets + step);
  }

  /** Per ACK, so that the window grows by the factor 1 + ξ in each load period. */
  private multiplicativeStep(srttUs: number): number {
    const xi = this.params.kappa * (1 - HIGH_LOAD_FROM) / HIGH_LOAD_FROM;
    return (1 + xi) ** Math.min(srttUs / LOAD_PERIOD_US, MAX_PERIODS_PER_RTT) - 1;
  }
}

class VcpSender extends TcpWindow {
  readonly burstPackets = 1;
  pacingPacketsPerS = 0;

  /** A window so sparse that a load period could miss it is spread over the RTT. */
  override onAck(status: Status): void {
    super.onAck(status);
    const gapUs = status.srttUs / this.cwndPackets;
    const sparse = this.cwndPackets > 1 && gapUs > LOAD_PERIOD_US / 2;
    this.pacingPacketsPerS = sparse ? US_PER_S / gapUs : 0;
  }
}

export const vcp = defineScheme({
  id: "vcp",
  label: "VCP",
  about:
    "The Variable-structure congestion Control Protocol: routers report their load in two bits",
  params: PARAMS,
  transport: () => ({ packetsPerAck: 1 }),
  controller: (params) => new VcpSender(new FollowLoad(params)),
  queue: (params, context) =>
    new (params.variant === "original" ? OriginalVcpRouter : AuthorsVcpRouter)(context),
});
