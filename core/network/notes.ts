/** Warnings of a set-up or a figure that is likely to mislead. */
import type { FlowResult, Note } from "../metrics/result.ts";
import { dataRouteOf } from "../scenario/rtt.ts";
import type { FlowSpec } from "../scenario/scenario.ts";
import type { Network } from "./network.ts";

/** Fewer missing messages than this cannot move a 95th percentile far. */
const MISSING_SHARE = 0.01;
/** RTTs are far above the packet delay if their mean or their p95 is this many times as long, */
const SLOW_MEAN_FACTOR = 1.5;
const SLOW_P95_FACTOR = 3;
/** and longer by more than this, which delayed ACKs seldom add. */
const SLOW_EXCESS_MS = 25;

/** The kinds of note that point to a likely mistake in a user's scheme or its parameters. */
export const MISTAKE_KINDS: readonly Note["kind"][] = [
  "unknown-hook",
  "suspect-field",
  "unused-parameter",
];

const OWN_WINDOW = "sets its own first window, so initialWindowPackets has no effect";

function missingQueue({ scenario, catalog }: Network, spec: FlowSpec): string | undefined {
  const { id, queue, suitedQueues = [] } = catalog.scheme(spec.scheme);
  const [side, indexes] = dataRouteOf(scenario, spec);
  const ids = indexes.map((index) => scenario[side]![index].queue?.id);
  if (!queue || [id, ...suitedQueues].some((wanted) => ids.includes(wanted))) return undefined;
  return `is meant to run with its own queue, which no hop on its route has; ` +
    `give the bottleneck queue: { id: "${id}" }`;
}

function missingMessages(flow: FlowResult): string | undefined {
  const { started = 0, completed = 0, lost = 0, overdue = 0 } = flow;
  if (lost + overdue <= MISSING_SHARE * started) return undefined;
  const causes = [[lost, "lost bytes"], [started - completed - lost, "had not arrived by the end"]]
    .filter(([count]) => count !== 0).map((words) => words.join(" ")).join(" and ");
  return `completed ${completed} of ${started} transfers or messages: ${causes}. ` +
    "The completion times leave those out";
}

function nothingDelivered(flow: FlowResult, flowCount: number): string | undefined {
  if (flow.deliveredPackets > 0) return undefined;
  return flow.active || flowCount === 1
    ? "delivered no data, so it has no delay"
    : "delivered no data and had no chance to, so it has no delay and Jain's index leaves it out";
}

function slowAcks(flow: FlowResult): string | undefined {
  const far = [
    { name: "mean", rttMs: flow.meanRttMs, delayMs: flow.meanDelayMs, factor: SLOW_MEAN_FACTOR },
    { name: "p95", rttMs: flow.p95RttMs, delayMs: flow.p95DelayMs, factor: SLOW_P95_FACTOR },
  ].find(({ rttMs, delayMs, factor }) =>
    rttMs > Math.max(factor * delayMs, delayMs + SLOW_EXCESS_MS)
  );
  if (!far) return undefined;
  return `has a ${far.name} RTT of ${far.rttMs.toFixed(0)} ms, far above its ${far.name} delay ` +
    `of ${far.delayMs.toFixed(0)} ms: its ACKs are delayed on the reverse path, ` +
    "which packet delay does not include";
}

export function notesOn(network: Network, flows: readonly FlowResult[]): Note[] {
  // All ACKs take one path, so one flow stands for the rest.
  const firstSlow = flows.findIndex(slowAcks);
  return network.scenario.flows.flatMap((spec, flow) => {
    const found: [Note["kind"], string | undefined][] = [
      ["missing-queue", missingQueue(network, spec)],
      ["unused-parameter", network.ownFirstWindow.has(spec) ? OWN_WINDOW : undefined],
      ["nothing-delivered", nothingDelivered(flows[flow], flows.length)],
      ["incomplete", missingMessages(flows[flow])],
      ["slow-acks", flow === firstSlow ? slowAcks(flows[flow]) : undefined],
    ];
    return found.flatMap(([kind, text]) =>
      text ? [{ kind, flow, text: `"${spec.scheme}" ${text}` }] : []
    );
  });
}
