import { defineScheme } from "../scheme.ts";
import { AUTHORS_PARAMS } from "./authors/sender.ts";
import { ABC_LABEL, ACCELERATE, ENCODINGS, MarkEcho } from "./encoding.ts";
import { ROUTER_PARAMS } from "./router.ts";
import { SENDER_PARAMS } from "./sender.ts";
import { routerOf, senderOf, VARIANT_PARAMS } from "./variant.ts";

export const abc = defineScheme({
  id: "abc",
  label: "ABC",
  about: "Accel-Brake Control",
  params: { ...ROUTER_PARAMS, ...SENDER_PARAMS, ...VARIANT_PARAMS, ...AUTHORS_PARAMS },
  suitedQueues: ["abc", "pk-abc", "abc-dual"],
  transport: ({ encoding, packetsPerAck, variant, cwrOnBrake }) => ({
    ecn: ACCELERATE,
    label: ABC_LABEL,
    packetsPerAck,
    heedsEce: ENCODINGS[encoding].keepsEcn,
    readsAsEce: variant === "authors" && cwrOnBrake
      ? (ack) => ENCODINGS[encoding].read(ack) === "brake"
      : undefined,
  }),
  controller: senderOf,
  echo: (params) => new MarkEcho(ENCODINGS[params.encoding]),
  queue: (params, context) => routerOf(params, context, context.meter()),
});

/** §7.6: the router knows the link's rate one round trip ahead. */
export const pkAbc: typeof abc = {
  ...abc,
  id: "pk-abc",
  label: "PK-ABC",
  about: "ABC with perfect knowledge of the link rate one RTT ahead",
  queue: (params, context) => routerOf(params, context, context.meter(context.pathRttUs)),
};
