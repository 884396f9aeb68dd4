/** The kinds of link that a scenario can name. */
import { type Check, list, number, object, oneOf, optional, refuse, text } from "../input/check.ts";
import { unknownName } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import type { Link, LinkContext } from "../net/link.ts";
import { fixedSchedule, type Schedule, stepSchedule, traceSchedule } from "../net/schedule.ts";
import { ScheduledLink } from "../net/scheduled_link.ts";
import type { LinkSpec } from "../scenario/scenario.ts";
import type { Trace } from "../trace.ts";
import { createWifiLink } from "../wifi/link.ts";
import { WIFI_FIELDS, type WifiSpec } from "../wifi/spec.ts";

export type Traces = Readonly<Record<string, Trace>>;

const MIN_MBPS = 0.001;
const step = object({
  durationS: number(0.001, LIMITS.durationS),
  mbps: number(0, LIMITS.rateMbps),
});

export const checkLink: Check = oneOf({
  fixed: { mbps: number(MIN_MBPS, LIMITS.rateMbps) },
  steps: { steps: list(step, 1, 1_000_000) },
  trace: { trace: text, offsetS: optional(number(0, LIMITS.durationS)) },
  wifi: WIFI_FIELDS,
});

/** The delivery opportunities of a link that has them. */
export function scheduleOf(
  spec: Exclude<LinkSpec, WifiSpec>,
  traces: Traces,
  field: string,
): Schedule {
  switch (spec.kind) {
    case "fixed":
      return fixedSchedule(spec.mbps);
    case "steps":
      if (!spec.steps.some(({ mbps }) => mbps >= MIN_MBPS)) {
        refuse(`${field}.steps`, "all rates are 0");
      }
      return stepSchedule(spec.steps);
    case "trace": {
      if (!Object.hasOwn(traces, spec.trace)) {
        refuse(`${field}.trace`, unknownName("trace", spec.trace, Object.keys(traces)));
      }
      const trace = traces[spec.trace];
      if (!(trace.timesMs?.at(-1)! > 0) || !trace.counts?.some((count) => count > 0)) {
        refuse(`${field}.trace`, "has no delivery opportunity after time 0");
      }
      return traceSchedule(trace, spec.offsetS ?? 0);
    }
  }
}

export function createLink(
  spec: LinkSpec,
  traces: Traces,
  field: string,
  context: LinkContext,
): Link {
  if (spec.kind === "wifi") return createWifiLink(spec, field, context);
  return new ScheduledLink(scheduleOf(spec, traces, field), context);
}
