/** A path that is rough for a while and then calm, and how well a flow comes back on it. */
import * as fc from "fast-check";
import { DropTail } from "../../core/net/queue.ts";
import { simulate } from "../../core/simulate.ts";
import { between, fixed, mean } from "./runs.ts";

const CALM_S = 60;
/** Recovery is judged on the best span of this length. The first is left out: it drains the queue. */
const SPAN_S = 10;

/** Rates lie up to 1000 times apart; 0 is an outage. */
const phase = fc.record({
  durationS: fc.constantFrom(0.1, 0.3, 1, 2, 5, 10),
  mbps: fc.constantFrom(0, 0, 0.05, 0.2, 1, 3, 12, 50),
  dataLoss: fc.constantFrom(0, 0, 0, 0.02, 0.2, 1),
  ackLoss: fc.constantFrom(0, 0, 0, 0, 0.2, 1),
}, { noNullPrototype: true });

export const roughPaths = fc.record({
  phases: fc.array(phase, { minLength: 1, maxLength: 6 }),
  calmMbps: fc.constantFrom(3, 2, 5),
  rttMs: fc.constantFrom(100, 10, 40, 200),
  bufferPackets: fc.constantFrom(250, 20, 1000),
}, { noNullPrototype: true });

/** `owner`'s queue, behind random loss at the rate that each phase gives under `key`. */
function lossy(owner, phases, key) {
  const queue = (params, context) => {
    const inner = owner.queue?.(params, context) ?? new DropTail(context);
    let [index, beganUs] = [0, 0];
    return {
      enqueue(packet, nowUs) {
        while (index < phases.length && nowUs >= beganUs + 1e6 * phases[index].durationS) {
          beganUs += 1e6 * phases[index++].durationS;
        }
        const lossRate = phases[index]?.[key] ?? 0;
        if (lossRate > 0 && context.random.uniform() < lossRate) context.drop(packet);
        else inner.enqueue(packet, nowUs);
      },
      dequeue: (nowUs) => inner.dequeue(nowUs),
    };
  };
  return { ...owner, id: key.toLowerCase(), queue };
}

/** One backlogged flow through the phases and the calm; `calmMbps` is its rate in each calm second. */
export function runRough(scheme, { phases, calmMbps, rttMs, bufferPackets }, params = {}) {
  const roughS = phases.reduce((sum, { durationS }) => sum + durationS, 0);
  const steps = [...phases, { durationS: CALM_S + 1, mbps: calmMbps }]
    .map(({ durationS, mbps }) => ({ durationS, mbps }));
  const data = lossy(scheme, phases, "dataLoss");
  const acks = lossy({ controller: scheme.controller }, phases, "ackLoss");
  const result = simulate({
    durationS: Math.ceil(roughS) + CALM_S,
    hops: [{ link: { kind: "steps", steps }, queue: { id: data.id, params }, bufferPackets }],
    ackHops: [{ link: fixed(12), queue: { id: acks.id }, bufferPackets: 100_000 }],
    flows: [{ scheme: "tested", params, rttMs }],
    record: { binMs: 1000 },
  }, { schemes: [{ ...scheme, id: "tested" }, data, acks] });
  const { throughputMbps } = result.series.flows[0];
  return { result, calmMbps: between(result, throughputMbps, Math.ceil(roughS)) };
}

/** The best that the flow does in the calm minute, over what a fresh flow gets in that minute. */
export function recovery(scheme, path, params = {}) {
  const { calmMbps } = runRough(scheme, path, params);
  let bestMbps = 0;
  for (let fromS = SPAN_S; fromS + SPAN_S <= CALM_S; fromS++) {
    bestMbps = Math.max(bestMbps, mean(calmMbps.slice(fromS, fromS + SPAN_S)));
  }
  return bestMbps / mean(runRough(scheme, { ...path, phases: [] }, params).calmMbps);
}
