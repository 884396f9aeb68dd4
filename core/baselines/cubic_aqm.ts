/**
 * Cubic behind an active queue. CoDel and PIE are as the ABC authors' scripts ran them: Mahimahi's,
 * aiming at 50 ms. FQ-CoDel is Linux's, aiming at 5 ms.
 */
import { withDefaults } from "../input/params.ts";
import { codel } from "../queues/codel.ts";
import { fqCodel } from "../queues/fq_codel.ts";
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
  suitedQueues: ["codel"],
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
  suitedQueues: ["pie"],
});

export const cubicFqCodel = defineScheme({
  id: "cubic-fq-codel",
  label: "Cubic+FQ-CoDel",
  about: "Cubic through FQ-CoDel, with Linux's defaults",
  // Linux's queue marks whoever asks for it, and its senders do not ask. `ecn` is the sender's.
  params: { ...fqCodel.params!, ...CUBIC_PARAMS },
  ...CUBIC_SENDER,
  queue: (params, context) => fqCodel.queue({ ...params, ecn: true }, context),
  suitedQueues: ["fq-codel"],
});
