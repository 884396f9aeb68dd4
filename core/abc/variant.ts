/** The switch between ABC as the paper prints it and as its authors released it. */
import type { CapacityMeter } from "../net/link.ts";
import type { QueueContext } from "../net/queue.ts";
import { AuthorsRouter, type OpportunityMeter } from "./authors/router.ts";
import { AuthorsSender } from "./authors/sender.ts";
import { ENCODINGS } from "./encoding.ts";
import type { MarkingQueue } from "./marking_queue.ts";
import { PaperRouter, type RouterParams } from "./router.ts";
import { AbcSender, type SenderParams } from "./sender.ts";
import { PaperWindow } from "./window.ts";

export const ABC_VARIANTS = ["paper", "authors"] as const;
export type AbcVariant = typeof ABC_VARIANTS[number];

/** The schemes and queues that have the switch. */
export const ABC_IDS: readonly string[] = ["abc", "pk-abc", "abc-dual"];

export const VARIANT_PARAMS = {
  variant: {
    default: "paper",
    choices: ABC_VARIANTS,
    about: "the algorithm as printed, or the code that its authors released",
  },
};

function countsOpportunities(meter: CapacityMeter): meter is OpportunityMeter {
  return meter.opportunities !== undefined;
}

/** The authors released no router for Wi-Fi or for PK-ABC, so there both variants use the paper's. */
export function routerOf(
  params: RouterParams & { variant: string },
  context: QueueContext,
  meter: CapacityMeter,
): MarkingQueue {
  return params.variant === "authors" && countsOpportunities(meter)
    ? new AuthorsRouter(params, context, meter)
    : new PaperRouter(params, context, meter);
}

export function senderOf(params: SenderParams & { variant: string; encoding: string }): AbcSender {
  const encoding = ENCODINGS[params.encoding];
  return params.variant === "authors"
    ? new AuthorsSender(params, encoding)
    : new AbcSender(params, encoding, new PaperWindow(params));
}
