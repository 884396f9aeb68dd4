/** Runs one flow with chosen losses, and records what its controller is told and what it sends. */
import { DropTail } from "../../core/net/queue.ts";
import { pathScenario } from "../../core/scenario/path.ts";
import { simulate } from "../../core/simulate.ts";
import { fixed } from "./runs.ts";

/** `drops(packet, attempt)` says whether to lose a packet; attempts count from 0. */
export function watched(scheme, { drops = () => false, source, ...options } = {}) {
  const events = [];
  const sends = [];
  const attempts = new Map();
  const controller = (params, context) => {
    const inner = scheme.controller(params, context);
    const hooks = ["onAck", "onCongestion", "onUndo", "onRecovered", "onRestart"];
    for (const hook of hooks.filter((name) => inner[name])) {
      const original = inner[hook].bind(inner);
      inner[hook] = (...args) => {
        const before = inner.cwndPackets;
        original(...args);
        const status = args.find((arg) => typeof arg === "object");
        const { cwndPackets: cwnd, ssthreshPackets: ssthresh, mode } = inner;
        const state = { before, cwnd, ssthresh, mode, pacing: inner.pacingPacketsPerS };
        const what = hook === "onCongestion" ? args[0] : hook.slice(2).toLowerCase();
        events.push({ ...status, what, ms: status.nowUs / 1000, ...state });
      };
    }
    return inner;
  };
  const queue = (_params, context) => {
    const fifo = new DropTail(context);
    return {
      enqueue(packet, nowUs) {
        // The handshake's third packet would look like a second attempt at the first.
        if (packet.sizeBytes === 52) return fifo.enqueue(packet);
        const attempt = attempts.get(packet.seq) ?? 0;
        attempts.set(packet.seq, attempt + 1);
        sends.push({ ms: nowUs / 1000, seq: packet.seq, attempt });
        if (drops(packet, attempt)) context.drop(packet);
        else fifo.enqueue(packet);
      },
      dequeue: () => fifo.dequeue(),
    };
  };
  const scenario = pathScenario({
    scheme: "watched",
    link: fixed(12),
    durationS: 20,
    binMs: 100,
    ...options,
  });
  scenario.flows[0].source = source;
  const result = simulate(scenario, { schemes: [{ ...scheme, id: "watched", controller, queue }] });
  return {
    result,
    sends,
    acks: events.filter(({ what }) => what === "ack"),
    signals: events.filter(({ what }) => what !== "ack" && what !== "restart"),
    restarts: events.filter(({ what }) => what === "restart"),
  };
}
