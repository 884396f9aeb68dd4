import { defineScheme } from "../../scheme.ts";
import { UDP_HEADER_BYTES } from "../../units.ts";
import { Copa } from "./copa.ts";
import { SendLoop } from "./send_loop.ts";

const PAYLOAD_BYTES = 1440;

export const copa = defineScheme({
  id: "copa",
  label: "Copa",
  about: "Copa, with velocity and mode switching",
  params: {
    delta: { default: 0.5, min: 0.001, max: 1, about: "δ; the queue holds about 1/δ packets" },
    mode: {
      default: "auto",
      choices: ["auto", "default", "competitive"],
      about: "switch between the two modes, or hold one",
    },
  },
  transport: () => ({ protocol: "udp", packetBytes: PAYLOAD_BYTES + UDP_HEADER_BYTES }),
  controller: (params) => new SendLoop(new Copa(params)),
});
