/** The kinds of link that a scenario can name. */
import { lookUp, type Path, refuse } from "../input/errors.ts";
import type { Link, LinkContext } from "../net/link.ts";
import { fixedSchedule, type Schedule, stepSchedule, traceSchedule } from "../net/schedule.ts";
import { ScheduledLink } from "../net/scheduled_link.ts";
import type { LinkSpec } from "../scenario/scenario.ts";
import type { Traces } from "../trace.ts";
import { createWifiLink } from "../wifi/link.ts";
import type { WifiSpec } from "../wifi/spec.ts";

/** The delivery opportunities of a link that has them. */
export function scheduleOf(
  spec: Exclude<LinkSpec, WifiSpec>,
  traces: Traces,
  path: Path,
): Schedule {
  switch (spec.kind) {
    case "fixed":
      return fixedSchedule(spec.mbps);
    case "steps":
      return stepSchedule(spec.steps);
    case "trace": {
      const trace = traces[lookUp("trace", spec.trace, Object.keys(traces), [...path, "trace"])];
      if (!(trace.timesMs?.at(-1)! > 0) || !trace.counts?.some((count) => count > 0)) {
        refuse([...path, "trace"], "has no delivery opportunity after time 0");
      }
      return traceSchedule(trace, spec.offsetS ?? 0);
    }
  }
}

export function createLink(spec: LinkSpec, traces: Traces, path: Path, context: LinkContext): Link {
  if (spec.kind === "wifi") return createWifiLink(spec, context);
  return new ScheduledLink(scheduleOf(spec, traces, path), context);
}
