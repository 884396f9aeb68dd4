/** The changes to a set-up that cure what a note warns of. */
import { abcDual } from "../../../core/abc/dual_queue.ts";
import { ABC_IDS } from "../../../core/abc/variant.ts";
import { SCHEMES } from "../../../core/catalog.ts";
import type { Params } from "../../../core/input/params.ts";
import type { PathOptions } from "../../../core/scenario/path.ts";
import type { FlowSpec, LinkSpec } from "../../../core/scenario/scenario.ts";
import { settingsOf } from "../../../core/wifi/spec.ts";
import { refText } from "../../run/grammar.ts";
import type { Setup } from "../plan.ts";
import type { SettingName } from "../settings/table.ts";
import { OWN } from "../settings/values.ts";

export interface Remedy {
  /** What it does, as an instruction. */
  readonly label: string;
  /** New values, as they are typed after their flags. */
  readonly settings?: Readonly<Partial<Record<SettingName, string>>>;
  /** New parameters of the scheme under test. */
  readonly params?: Params;
}

/** With this much headroom, the dual queue gives ABC about its share of a link that varies. */
export const AMPLE_HEADROOM = 1;

export const OWN_QUEUE: Remedy = { label: "Use each scheme's own queue", settings: { queue: OWN } };

export const isAbc = ({ scheme }: Pick<FlowSpec, "scheme">): boolean => ABC_IDS.includes(scheme);

/** Sets parameters of the bottleneck's queue, which is the named one or else the scheme's own. */
export function queueParams(label: string, { queue }: PathOptions, params: Params): Remedy {
  if (!queue) return { label, params };
  return { label, settings: { queue: refText(queue.id, { ...queue.params, ...params }) } };
}

/** A dual queue that suits `link`, and whose router has those of `abcParams` that it takes. */
export function dualQueue(link: LinkSpec, abcParams: Params = {}): Remedy {
  const params = {
    ...(link.kind === "wifi" && { windowMs: settingsOf(link).windowMs }),
    ...Object.fromEntries(Object.entries(abcParams).filter(([name]) => name in abcDual.params!)),
    ...(link.kind !== "fixed" && { headroom: AMPLE_HEADROOM }),
  };
  return { label: "Give ABC a queue of its own", settings: { queue: refText(abcDual.id, params) } };
}

/** For a competitor that lacks its queue. Undefined if the scheme under test would then lack its own. */
export function queueFor(
  { scheme, params }: FlowSpec,
  { config, link }: Setup,
): Remedy | undefined {
  if (config.definition.queue) return undefined;
  if (scheme === "abc") return dualQueue(link!.spec, params);
  const builtIn = SCHEMES.find(({ id }) => id === scheme);
  // PK-ABC's queue would starve it, and the dual queue does not know the future.
  if (!builtIn || isAbc({ scheme })) return undefined;
  return { label: `Use ${builtIn.label}'s queue`, settings: { queue: refText(scheme, params) } };
}
