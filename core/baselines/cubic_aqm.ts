/** Cubic behind an active queue, as the ABC authors' scripts ran it: Mahimahi's, aiming at 50 ms. */
import { withDefaults } from "../params.ts";
import { codel } from "../queues/codel.ts";
import { pie } from "../queues/pie.ts";
import { defineScheme } from "../scheme.ts";
import { CUBIC_PARAMS, CUBIC_SENDER } from "./cubic.ts";

export const cubicCodel = defineScheme({
  id: "cubic-codel",
  label: "Cubic+CoDel",
  about: "Cubic through CoDel, as the ABC authors ran it",
  params: {
    ...CUBIC_PARAMS,
    ...withDefaults(codel.params!, { targetMs: 50, variant: "mahimahi" }),
  },
  ...CUBIC_SENDER,
  queue: (params, context) => codel.queue(params, context),
});

export const cubicPie = defineScheme({
  id: "cubic-pie",
  label: "Cubic+PIE",
  about: "Cubic through PIE, as the ABC authors ran it",
  params: {
    ...CUBIC_PARAMS,
    ...withDefaults(pie.params!, { targetMs: 50, burstMs: 100, variant: "mahimahi" }),
  },
  ...CUBIC_SENDER,
  queue: (params, context) => pie.queue(params, context),
});
