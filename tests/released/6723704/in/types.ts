import * as abcsim from "abcsim";
import type { Congestion, Controller, Note, SentPacket, Status } from "abcsim";

const scheme = abcsim.defineScheme({
  id: "mine",
  params: { packets: { default: 10, min: 1 }, halves: { default: true } },
  transport: () => ({ ecn: 1, ecnFeedback: "accurate" }),
  controller({ packets, halves }, { random }): Controller {
    const controller = {
      cwndPackets: packets + random.below(2),
      onAck(status: Status): void {
        controller.cwndPackets += status.ackedPackets / controller.cwndPackets;
      },
      onCongestion(cause: Congestion): void {
        if (halves && cause === "loss") controller.cwndPackets /= 2;
      },
      onPacketLost: (sent: SentPacket): void => void sent.inFlightPackets,
    };
    return controller;
  },
  queue(_, context) {
    const fifo = context.fifo();
    return {
      enqueue: (packet) => fifo.packets < 50 ? fifo.push(packet) : context.drop(packet),
      dequeue: () => fifo.shift(),
    };
  },
});
const link = { kind: "wifi", mcs: [1, 7], clients: 1, record: "means" } as const;
const scenario = abcsim.pathScenario({
  scheme: "mine",
  link: { ...link, mcs: [...link.mcs] },
  durationS: 2,
  lossRate: 0.01,
  reorder: { share: 0.01, extraMs: 2 },
});
const onNote = ({ text }: Note): void => console.error(text);
const result = abcsim.simulate(scenario, { schemes: [scheme], traces: {}, onNote });
console.log("%s", result.deliveredPackets > 0 && result.hops[0].report !== undefined);
