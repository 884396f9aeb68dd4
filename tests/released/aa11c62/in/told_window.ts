// A scheme with a router: the router writes into each packet the window that would fill the link,
// the receiver echoes it, and the sender obeys. It is meant for one flow.
//   deno task sim --scheme examples/told_window.ts,abc
import { defineScheme, type Packet } from "abcsim";

const WINDOW_US = 50_000;

export default defineScheme({
  id: "told-window",
  label: "ToldWindow",
  params: {
    share: { default: 1, min: 0.1, max: 4, about: "the window, in bandwidth-delay products" },
  },

  controller: () => ({
    cwndPackets: 10,
    onSend(packet, { minRttUs }): void {
      packet.rttUs = minRttUs;
    },
    onAck({ ack }): void {
      if (ack.feedback < Infinity) this.cwndPackets = Math.max(2, ack.feedback);
    },
  }),

  queue: ({ share }, context) => {
    const fifo = context.fifo();
    const meter = context.meter();
    return {
      enqueue(packet): void {
        if (fifo.packets < context.bufferPackets) fifo.push(packet);
        else context.drop(packet);
      },
      dequeue(nowUs): Packet | undefined {
        const packet = fifo.shift();
        if (!packet) return undefined;
        const packetsPerUs = meter.capacityBytes(nowUs, WINDOW_US) / 1500 / WINDOW_US;
        // Lowering only lets the slowest of several routers decide.
        packet.feedback = Math.min(packet.feedback, share * packetsPerUs * packet.rttUs);
        return packet;
      },
    };
  },
});
