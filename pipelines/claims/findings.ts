/**
 * Why claims fall outside their tolerances on the `lte` set. The report and docs/findings.md both
 * quote these. A test checks them against the goldens.
 */
import type { AbcVariant } from "../../core/abc/variant.ts";

export interface Finding {
  readonly title: string;
  /** A sentence or two, with no measured number. */
  readonly cause: string;
  /** The id of the study that shows it. */
  readonly study: string;
  /** Each falls outside its tolerance with a variant of ABC, in the first repeat or in another. */
  readonly claims: readonly string[];
}

export const FINDINGS: Readonly<Record<string, Finding>> = {
  "sprout": {
    title: "Sprout collapses at a 100 ms RTT",
    cause: "Sprout keeps outstanding only what it expects to drain in 100 ms, all of which this " +
      "path spends in propagation, so its forecast follows its own sending down.",
    study: "sprout",
    claims: ["summary.sprout-utilization"],
  },
  "verus": {
    title: "Verus fills more of the buffer",
    cause: "The released Verus raises its delay target until the RTT is six times its minimum, " +
      "which keeps a long queue and a busy link; the paper's utilization needs a ratio that " +
      "no revision of Verus has.",
    study: "verus",
    claims: ["summary.verus-utilization", "summary.verus-delay"],
  },
  "copa": {
    title: "Copa keeps more queue and more throughput",
    cause: "Copa backs off as far as in the paper only when the path has several milliseconds of " +
      "jitter, which it takes for a queue; this path has none, and whether the authors' had " +
      "is not known.",
    study: "copa",
    claims: ["summary.copa-utilization", "summary.copa-delay"],
  },
  "bbr": {
    title: "BBR has more utilization than ABC",
    cause: "BBR keeps a standing queue to send from when the capacity rises, and ABC gains as " +
      "much if it is allowed a longer queue than the paper gives it.",
    study: "bbr",
    claims: ["summary.bbr-utilization"],
  },
  "buffers": {
    title: "Cubic's and PCC's delay is the buffer's",
    cause: "Both keep the buffer nearly full, so their delay is set by its size, and a buffer a " +
      "fifth smaller puts them inside the band.",
    study: "buffers",
    claims: ["fig17.cubic-delay", "fig17.pcc-delay"],
  },
  "xcp": {
    title: "XCP's delay depends on an unpublished router",
    cause: "The authors did not release their XCP router. Ours has about ABC's delay, and " +
      "routers that spread their feedback in other ways have more.",
    study: "explicit",
    claims: ["summary.xcp-delay"],
  },
  "xcpw": {
    title: "XCPw tolerates no queue",
    cause: "XCPw drains every queue where ABC leaves 50 ms to send from, which puts the ratio of " +
      "their utilizations just outside its band.",
    study: "explicit",
    claims: ["fig18.xcpw-utilization"],
  },
  "rcp": {
    title: "RCP undershoots after each queue",
    cause: "RCP cuts its rate to drain each queue and then leaves the link idle; a gentler queue " +
      "term narrows the gap.",
    study: "explicit",
    claims: ["fig18.rcp-utilization"],
  },
  "vcp": {
    title: "VCP keeps the link full",
    cause: "VCP's original sender adds more to its window the longer the RTT, so a queue " +
      "sustains itself; the authors did not release the sender that they used.",
    study: "explicit",
    claims: ["fig18.vcp-utilization"],
  },
  "limited-flows": {
    title: "The limited flows overload the trace by themselves",
    cause: "The trace fades below the limited flows' own rate for seconds at a time, and a flow " +
      "with one packet in flight has no window to give up.",
    study: "limited-flows",
    claims: ["fig20.queue"],
  },
  "foresight": {
    title: "PK-ABC still tolerates a queue",
    cause: "Foresight removes the queues that follow a fall in capacity, but Equation 1 leaves " +
      "alone any delay below its threshold of 50 ms, which is more than the paper's figure.",
    study: "foresight",
    claims: ["pk-abc.pk-abc-queue"],
  },
  "marking": {
    title: "Two flows do not get the same fraction of accelerates",
    cause: "The split of the marks between two flows has a lasting bias at some pairs of RTTs, " +
      "and the authors' sender has a large one at a pair that the figure uses.",
    study: "marking",
    claims: ["fig12.inverse"],
  },
  "few-runs": {
    title: "Five runs are too few for Table 1",
    cause: "The flow's throughput is near the edge of its band, and the mean of five times as " +
      "many runs is inside it.",
    study: "six-flows",
    claims: ["table1.rtt-60"],
  },
  "no-additive-increase": {
    title: "The authors' code is partly fair without additive increase",
    cause: "With the authors' code, evenly spaced marks move unequal flows towards equal shares; " +
      "marking at random takes most of that effect away.",
    study: "no-additive-increase",
    claims: ["fig3.without"],
  },
  "cwr": {
    title: "Brakes slow the Cubic window of the authors' sender",
    cause: "The authors' brakes come back as ECN-Echo, and Linux then restarts the count towards " +
      "Cubic's next increase once a round trip, so the flow loses ground to plain Cubic.",
    study: "cwr",
    claims: ["fig10.wired-throughput"],
  },
  "short-flows": {
    title: "Max-min weights fail Cubic under a heavy load of short flows",
    cause: "The short flows' random arrivals overflow the queue that they share with Cubic, and " +
      "each loss lowers Cubic's measured demand and so its next weight.",
    study: "coexistence",
    claims: ["fig13.gap-25", "fig13.gap-50", "fig13.spread-50", "fig13.steadier-50"],
  },
  "slow-fairness": {
    title: "ABC flows even out slowly at large windows",
    cause: "Flows long keep the shares that their starts gave them, since additive increase " +
      "evens them out by only one packet a round trip.",
    study: "coexistence",
    claims: ["fig13.gap-6.25", "fig13.spread-6.25", "fig13.spread-12.5", "fig13.spread-25"],
  },
  "zombie": {
    title: "The Zombie List is unfairer to the printed ABC",
    cause: "The printed ABC holds its rate to its weight, as Section 4.3 reads, where the " +
      "authors' code also lets it take what the other queue leaves.",
    study: "coexistence",
    claims: ["fig13.zombie-50"],
  },
  "collisions": {
    title: "Collisions steepen Figure 5",
    cause: "A batch that collides is sent again, which costs more the larger it is; among " +
      "batches that are sent once the slope is S/R.",
    study: "wifi-slope",
    claims: ["fig5.slope"],
  },
  "wifi-copa": {
    title: "Copa takes the wait for the air for a queue",
    cause: "Copa aims at a queue of a few packets, and backs off whenever a batch waits for the " +
      "contender or for the ACKs.",
    study: "wifi-copa",
    claims: ["fig9.one-gain", "fig9.two-gain-copa"],
  },
  "wifi-rtt": {
    title: "A 10 ms path flatters BBR and Cubic+CoDel",
    cause: "The paper does not give its RTT, and on ours of 10 ms BBR's window allows it only a " +
      "short queue, while Cubic soon recovers from CoDel's drops.",
    study: "wifi-rtt",
    claims: ["fig9.one-delay-bbr", "fig9.one-bbr", "fig9.two-gain-cubic-codel"],
  },
  "wifi-acks": {
    title: "ABC pays for its ACKs",
    cause: "Each change of mark forces an ACK, which takes air from the data, so ABC falls " +
      "behind wherever CoDel or PIE manages to keep the link busy.",
    study: "wifi-acks",
    claims: ["fig16.frontier-20", "fig16.frontier-60", "fig16.frontier-100"],
  },
};

/** The claims that miss with one variant of ABC and hold with the other: no fault of the paper. */
export const MISSES_ONLY_WITH: Readonly<Record<AbcVariant, readonly string[]>> = {
  paper: ["fig17.cubic-delay", "fig13.zombie-50"],
  authors: [
    "fig3.without",
    "fig10.wired-throughput",
    "fig12.inverse",
    "table1.rtt-60",
    "fig13.gap-6.25",
    "fig13.spread-12.5",
    "fig13.gap-25",
    "fig13.steadier-50",
  ],
};

/** What was found for one variant of ABC does not explain a miss of the other. */
export function findingOf(claimId: string, abc: AbcVariant = "paper"): Finding | undefined {
  if (MISSES_ONLY_WITH[abc === "paper" ? "authors" : "paper"].includes(claimId)) return undefined;
  return Object.values(FINDINGS).find((finding) => finding.claims.includes(claimId));
}
