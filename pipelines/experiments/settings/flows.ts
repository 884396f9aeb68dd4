/** The flows and queues that references name. They may be in users' files, so this follows loading. */
import { refuse, within } from "../../../core/input/errors.ts";
import { LIMITS } from "../../../core/input/limits.ts";
import { type Params, type ParamSpecs, resolveParams } from "../../../core/input/params.ts";
import type { FlowSpec, QueueSpec } from "../../../core/scenario/scenario.ts";
import { checkFlow } from "../../../core/scenario/validate.ts";
import { SOURCE_FIELDS } from "../../../core/scenario/validate_source.ts";
import type { Catalog } from "../../../core/scheme.ts";
import { specsOf } from "../../../core/scheme_params.ts";
import {
  disambiguated,
  halvesFor,
  queueSpecOf,
  type SchemeFiles,
  userDefinition,
} from "../../run/configs.ts";
import { type Ref, refText, type SchemeRef, typedParams } from "../../run/grammar.ts";
import { uniqueBy } from "../../tables/stats.ts";
import { type SizeFiles, sourceOf, withSizes } from "./sources.ts";
import { RTT_MS } from "./values.ts";

/** What the names in an experiment stand for. */
export interface Names {
  readonly catalog: Catalog;
  readonly files: SchemeFiles;
  readonly sizes: SizeFiles;
}

export function queueOf(ref: Ref, catalog: Catalog): QueueSpec {
  const definition = catalog.queue(ref.name), specs = specsOf(definition);
  const params = typedParams(ref.params, specs);
  resolveParams(specs, params, [definition.id]);
  return queueSpecOf({ definition, params });
}

/** The one queue that all of `named` agree on, if there are any. */
export function agreedQueue(named: readonly (QueueSpec | undefined)[]): QueueSpec | undefined {
  const textOf = ({ id, params }: QueueSpec): string => refText(id, params);
  const [queue, other] = uniqueBy(named.flatMap((each) => each ?? []), textOf);
  if (other) refuse([], `a link has one queue, not both ${textOf(queue)} and ${textOf(other)}`);
  return queue;
}

const SECONDS = { default: 0, min: 0, max: LIMITS.durationS };
/** What a competitor takes beside its scheme's parameters and its source's. */
const FLOW_PARAMS: ParamSpecs = {
  rttMs: { default: 1, ...RTT_MS },
  startS: SECONDS,
  stopS: SECONDS,
  count: { default: 1, min: 1, max: LIMITS.flows, integer: true },
};

/** Takes `source` and its fields out of a reference, unless the scheme has a parameter so called. */
export function splitSource(ref: SchemeRef, files: SchemeFiles): [rest: SchemeRef, source?: Ref] {
  const { source: kind, ...given } = { ...ref.params, ...ref.queue?.params };
  if (kind === undefined || userDefinition(ref.name, files)?.params?.source) return [ref];
  const fields = Object.hasOwn(SOURCE_FIELDS, `${kind}`) ? SOURCE_FIELDS[`${kind}`] : {};
  const only = (params: Params, wanted: boolean): Params =>
    Object.fromEntries(
      Object.entries(params).filter(([name]) => (name === "source" || name in fields) === wanted),
    );
  const queue = ref.queue && { ...ref.queue, params: only(ref.queue.params, false) };
  return [
    { name: ref.name, params: only(ref.params, false), queue },
    { name: `${kind}`, params: only(given, true) },
  ];
}

/** Without `rttMs`, a competitor's flows have the RTT of the scheme under test. */
function competitorOf(
  given: SchemeRef,
  { catalog, files, sizes }: Names,
): { flows: FlowSpec[]; queue?: QueueSpec } {
  const [ref, sourceRef] = splitSource(disambiguated(given, files), files);
  const scheme = catalog.scheme(ref.name), { id } = scheme;
  const source = sourceRef && within(`${id}: source`, () => sourceOf(sourceRef));
  const specs = { source: { default: "" }, ...specsOf(scheme), ...FLOW_PARAMS };
  const { params: typed, over } = halvesFor(ref, specs, catalog);
  resolveParams(specs, typed, [id]);
  const { rttMs, startS, stopS, count = 1, ...params } = typed;
  const times = Object.entries({ rttMs, startS, stopS }).filter(([, each]) => each !== undefined);
  const flow = {
    scheme: id,
    ...(Object.keys(params).length > 0 && { params }),
    ...Object.fromEntries(times),
    ...(source && { source: withSizes(source, sizes) }),
  };
  within(id, () => checkFlow(flow, []));
  return { flows: Array<FlowSpec>(count as number).fill(flow), queue: over && queueSpecOf(over) };
}

/** The flows of `--against` or `--reverse`, and the queue that they name for their link. */
export function flowsOf(
  refs: readonly SchemeRef[],
  names: Names,
): { flows: FlowSpec[]; queue?: QueueSpec } {
  const flows: FlowSpec[] = [], queues: (QueueSpec | undefined)[] = [];
  // A list that is over the limit is refused later, and need not be made in full.
  for (const ref of refs) {
    if (flows.length > LIMITS.flows) break;
    const competitor = competitorOf(ref, names);
    flows.push(...competitor.flows);
    queues.push(competitor.queue);
  }
  return { flows, queue: agreedQueue(queues) };
}
