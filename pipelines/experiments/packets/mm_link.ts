/** A run's first hop as the log of Mahimahi's mm-link. */
import { InputError } from "../../../core/input/errors.ts";
import type { Tap } from "../../../core/net/hop.ts";
import type { Packet } from "../../../core/net/packet.ts";
import { scheduleOf } from "../../../core/network/links.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { type SimulateOptions, simulation } from "../../../core/simulate.ts";
import { OPPORTUNITY_BYTES, TUNNEL_HEADER_BYTES, US_PER_MS } from "../../../core/units.ts";

const toMs = (timeUs: number): number => Math.ceil(timeUs / US_PER_MS);
const sizeOf = (packet: Packet): number => packet.sizeBytes + TUNNEL_HEADER_BYTES;

/**
 * Runs `scenario` and yields its log in pieces. Drops are written as comments, because Mahimahi's
 * mm-throughput-graph stops at the `d` lines that mm-link itself writes.
 */
export function* linkLog(
  title: string,
  scenario: Scenario,
  options: SimulateOptions,
): Generator<string> {
  const { link } = scenario.hops[0];
  if (link.kind === "wifi") {
    throw new InputError("a link log needs delivery opportunities, which Wi-Fi has not");
  }
  const cursor = scheduleOf(link, options.traces ?? {}, ["link"])();
  let text = `# mahimahi mm-link (Uplink) simulated by abcsim: ${JSON.stringify(title)}\n` +
    "# init timestamp: 0\n# base timestamp: 0\n";
  const write = (line: string): void => {
    text += line + "\n";
  };
  let logged = cursor.countTo(0);
  let nextUs = cursor.nextUs();
  const offerUntil = (nowUs: number): void => {
    for (; nextUs <= nowUs; nextUs = cursor.nextUs()) {
      for (const due = cursor.countTo(nextUs); logged < due; logged++) {
        write(`${toMs(nextUs)} # ${OPPORTUNITY_BYTES}`);
      }
    }
  };
  const event =
    (line: (packet: Packet, ms: number) => string): Tap["arrive"] => (packet, nowUs) => {
      offerUntil(nowUs);
      write(line(packet, toMs(nowUs)));
    };
  const tap: Tap = {
    arrive: event((packet, ms) => `${ms} + ${sizeOf(packet)}`),
    depart: event((packet, ms) => `${ms} - ${sizeOf(packet)} ${ms - toMs(packet.enqueuedUs)}`),
    drop: event((packet, ms) => `# ${ms} d 1 ${sizeOf(packet)}`),
  };
  for (const nowUs of simulation(scenario, { ...options, taps: [tap] })) {
    offerUntil(nowUs);
    yield text;
    text = "";
  }
}
