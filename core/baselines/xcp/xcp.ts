/**
 * XCP (Katabi, Handley and Rohrs, SIGCOMM 2002), and XCPw, which the ABC paper derives from it by
 * recomputing the feedback for every packet (§7.3). α and β are the ABC paper's.
 *
 * Both default to the efficiency controller of the ABC authors' router. That router has no fairness
 * controller and no budget; `xcp` adds both, because without them it is neither fair nor stable, and
 * `xcpw` is the router as published. `variant=original` is the router of ns-2.35. Each part lists its
 * own departures.
 */
import { withDefaults } from "../../input/params.ts";
import { defineScheme } from "../../scheme.ts";
import { AuthorsXcpRouter } from "./authors.ts";
import { XCP_PARAMS } from "./control.ts";
import { OriginalXcpRouter } from "./original.ts";
import { XcpSender } from "./sender.ts";

const SENDER = {
  transport: () => ({ packetsPerAck: 1 }),
  suitedQueues: ["xcp", "xcpw"],
  controller: () => new XcpSender(),
};

export const xcp = defineScheme({
  id: "xcp",
  label: "XCP",
  about: "The eXplicit Control Protocol: routers set each window, once a round trip",
  params: {
    ...XCP_PARAMS,
    budget: {
      default: true,
      about: "stop the authors' router at an interval's allocation, as ns-2's always does",
    },
    variant: {
      default: "authors",
      choices: ["authors", "original"],
      about: "the ABC authors' router, or ns-2's",
    },
  },
  ...SENDER,
  queue: (params, context) =>
    params.variant === "original"
      ? new OriginalXcpRouter(params, context)
      : new AuthorsXcpRouter(params, context, "interval"),
});

export const xcpw = defineScheme({
  id: "xcpw",
  label: "XCPw",
  about: "XCP with its feedback recomputed for every packet",
  params: withDefaults(XCP_PARAMS, { fairness: false }),
  ...SENDER,
  queue: (params, context) => new AuthorsXcpRouter(params, context, "packet"),
});
