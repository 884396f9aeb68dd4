/** Warnings of a set-up or a figure that is likely to mislead. */
import type { FlowResult, Note } from "../metrics/result.ts";
import { routeOf } from "../scenario/rtt.ts";
import type { FlowSpec } from "../scenario/scenario.ts";
import type { Network } from "./network.ts";

/** Fewer missing messages than this cannot move a 95th percentile far. */
const MISSING_SHARE = 0.01;

function missingQueue({ scenario, catalog }: Network, spec: FlowSpec): string | undefined {
  const { id, queue, suitedQueues = [] } = catalog.scheme(spec.scheme);
  const ids = routeOf(scenario, spec).map((index) => scenario.hops[index].queue?.id);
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

export function notesOn(network: Network, flows: readonly FlowResult[]): Note[] {
  return network.scenario.flows.flatMap((spec, flow) => {
    const found: [Note["kind"], string | undefined][] = [
      ["missing-queue", missingQueue(network, spec)],
      [
        "nothing-delivered",
        flows[flow].deliveredPackets > 0 ? undefined : "delivered no data, so it has no delay",
      ],
      ["incomplete", missingMessages(flows[flow])],
    ];
    return found.flatMap(([kind, text]) =>
      text ? [{ kind, flow, text: `"${spec.scheme}" ${text}` }] : []
    );
  });
}
