// A sender-only scheme: it steers the queuing delay towards a target, much as LEDBAT does.
//   deno task sim --scheme examples/delay_target.ts:targetMs=25,cubic
//   deno task fig7 --with examples/delay_target.ts
import { defineScheme } from "abcsim";

export default defineScheme({
  id: "delay-target",
  label: "DelayTarget",
  params: {
    targetMs: { default: 40, min: 1, about: "the queuing delay to aim at" },
    gain: { default: 4, min: 0, about: "the most that the window moves in a round trip" },
  },
  controller: ({ targetMs, gain }) => ({
    cwndPackets: 10,

    onAck({ rttUs, minRttUs, ackedPackets }): void {
      if (rttUs === 0) return; // This ACK gave no sample.
      const queueMs = (rttUs - minRttUs) / 1000;
      const offTarget = Math.max(-1, 1 - queueMs / targetMs);
      const step = gain * offTarget * ackedPackets / this.cwndPackets;
      this.cwndPackets = Math.max(2, this.cwndPackets + step);
    },

    onCongestion(): void {
      this.cwndPackets = Math.max(2, this.cwndPackets / 2);
    },
  }),
});
