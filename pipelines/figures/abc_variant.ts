/** Runs a figure with another variant of ABC than the printed one. */
import { ABC_IDS, type AbcVariant } from "../../core/abc/variant.ts";
import type { Params } from "../../core/params.ts";
import type { HopSpec, Scenario } from "../../core/scenario.ts";

const ABC_NAMES: Readonly<Record<AbcVariant, string>> = {
  paper: "as printed in the paper",
  authors: "as released by its authors (variant=authors)",
};

export function describeAbc(variant: AbcVariant): string {
  return `ABC: ${ABC_NAMES[variant]}`;
}

export function usesAbc({ flows, hops }: Scenario): boolean {
  return flows.some(({ scheme }) => ABC_IDS.includes(scheme)) ||
    hops.some(({ queue }) => queue !== undefined && ABC_IDS.includes(queue.id));
}

/** Every ABC sender and router takes `variant`, unless it names its own. */
export function withAbcVariant(scenario: Scenario, variant: AbcVariant): Scenario {
  if (variant === "paper") return scenario;
  const varied = <T extends { params?: Params }>(id: string, part: T): T =>
    ABC_IDS.includes(id) ? { ...part, params: { variant, ...part.params } } : part;
  const variedHop = (hop: HopSpec): HopSpec =>
    hop.queue ? { ...hop, queue: varied(hop.queue.id, hop.queue) } : hop;
  return {
    ...scenario,
    hops: scenario.hops.map(variedHop),
    flows: scenario.flows.map((flow) => varied(flow.scheme, flow)),
  };
}
