/** Runs a figure with another variant of ABC than the printed one. */
import { ABC_IDS, type AbcVariant } from "../../core/abc/variant.ts";
import type { Params } from "../../core/input/params.ts";
import type { HopSpec, Scenario } from "../../core/scenario/scenario.ts";

const ABC_NAMES: Readonly<Record<AbcVariant, string>> = {
  paper: "as printed in the paper",
  authors: "as released by its authors (variant=authors)",
};

export function describeAbc(variant: AbcVariant): string {
  return `ABC: ${ABC_NAMES[variant]}`;
}

/** Whether the scenario has an ABC sender or router that names no variant. */
export function leavesVariantOpen({ flows, hops }: Scenario): boolean {
  const isOpen = (id = "", params?: Params): boolean =>
    ABC_IDS.includes(id) && params?.variant === undefined;
  return flows.some(({ scheme, params }) => isOpen(scheme, params)) ||
    hops.some(({ queue }) => isOpen(queue?.id, queue?.params));
}

/** Gives every ABC sender and router these parameters, apart from those that it sets itself. */
export function withAbcParams(scenario: Scenario, sender: Params, router: Params): Scenario {
  const varied = <T extends { params?: Params }>(id: string, part: T, params: Params): T =>
    ABC_IDS.includes(id) ? { ...part, params: { ...params, ...part.params } } : part;
  const variedHop = (hop: HopSpec): HopSpec =>
    hop.queue ? { ...hop, queue: varied(hop.queue.id, hop.queue, router) } : hop;
  return {
    ...scenario,
    hops: scenario.hops.map(variedHop),
    flows: scenario.flows.map((flow) => varied(flow.scheme, flow, sender)),
  };
}

export function withAbcVariant(scenario: Scenario, variant: AbcVariant): Scenario {
  return withAbcParams(scenario, { variant }, { variant });
}
