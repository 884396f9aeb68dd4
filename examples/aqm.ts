// A queue alone, for any sender to run over. It marks or drops a packet that has waited too long,
// but no more than one in each round trip.
//   deno task sim --scheme cubic,cubic+examples/aqm.ts:targetMs=30
//   deno task fig7 --with cubic+examples/aqm.ts
import { builtInQueue, defineQueue, mark, type Packet } from "abcsim";

export default defineQueue({
  id: "once-per-rtt",
  label: "OncePerRTT",
  params: { targetMs: { default: 100, min: 0, about: "a packet that waited longer is late" } },
  queue: ({ targetMs }, context) => {
    const buffer = builtInQueue("droptail", context);
    let quietUntilUs = 0;
    return {
      enqueue: (packet, nowUs) => buffer.enqueue(packet, nowUs),

      dequeue(nowUs): Packet | undefined {
        const packet = buffer.dequeue(nowUs);
        if (!packet) return undefined;
        const waitUs = nowUs - packet.enqueuedUs;
        if (waitUs <= 1000 * targetMs || nowUs < quietUntilUs) return packet;
        // The sender's answer takes this long to show here.
        quietUntilUs = nowUs + context.pathRttUs + 2 * waitUs;
        if (mark(packet)) return packet;
        context.drop(packet);
        return buffer.dequeue(nowUs);
      },
    };
  },
});
