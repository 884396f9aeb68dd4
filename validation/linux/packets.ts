/** The packets of one run as its senders saw them, in abcsim and in Linux, and where they diverge. */
import type { Tap } from "../../core/net/hop.ts";
import { type Packet, SYN } from "../../core/net/packet.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { simulate } from "../../core/simulate.ts";
import type { Traces } from "../../core/trace.ts";
import { type Flow, isData } from "../../core/transport/flow.ts";
import { MSS_BYTES, msToUs, sToUs, TCP_HEADER_BYTES, US_PER_MS } from "../../core/units.ts";
import { toText } from "../../pipelines/tables/tables.ts";

const LINUX_STATES = ["open", "disorder", "cwr", "recovery", "loss"];
const LINUX_NO_THRESHOLD = 2 ** 31 - 1;

export interface PacketEvent {
  readonly timeUs: number;
  /** A data packet leaves its sender or is dropped, or an ACK reaches the sender. */
  readonly kind: "data" | "drop" | "ack";
  readonly flow: number;
  /** In packets. Of an ACK: the next that is expected. */
  readonly seq: number;
  /** Such as "resent", or an ACK's flag and blocks. */
  readonly detail: string;
  /** The sender's state; for an ACK, before it is taken in. */
  readonly cwndPackets: number;
  readonly ssthreshPackets: number;
  readonly state: string;
  readonly pacingPacketsPerS: number;
}

function ackDetail(ece: boolean, dsack: number, edges: readonly number[]): string {
  const blocks = edges.flatMap((edge, i) => i % 2 ? [`${edges[i - 1]}-${edge}`] : []);
  return [...ece ? ["ece"] : [], ...dsack >= 0 ? [`dsack ${dsack}`] : [], ...blocks].join(" ");
}

function withResends(events: readonly PacketEvent[]): PacketEvent[] {
  const highest: number[] = [];
  return events.map((event) => {
    if (event.kind !== "data") return event;
    if (event.seq <= highest[event.flow]) return { ...event, detail: "resent" };
    highest[event.flow] = event.seq;
    return event;
  });
}

/** Reads the lines that driver.c logs. */
export function linuxEvents(output: string): PacketEvent[] {
  const packets = (bytes: number): number => Math.ceil(bytes / MSS_BYTES);
  return withResends(
    output.split("\n").flatMap((line): PacketEvent[] => {
      const [kind, ...words] = line.split(" ");
      if (kind !== "data" && kind !== "drop" && kind !== "ack") return [];
      const [timeUs, flow, byte, ece, cwndPackets, ssthresh, state, pacing, ...rest] = words
        .map(Number);
      const [seq, edges] = [packets(byte), rest.map(packets)];
      // RFC 2883: a first block below the ACK, or inside the second, reports a duplicate.
      const duplicate = edges[0] < seq || (edges[0] >= edges[2] && edges[1] <= edges[3]);
      const dsack = duplicate ? edges.splice(0, 2)[0] : -1;
      return [{
        timeUs,
        kind,
        flow,
        seq,
        detail: kind === "ack" ? ackDetail(ece > 0, dsack, edges) : "",
        cwndPackets,
        ssthreshPackets: ssthresh === LINUX_NO_THRESHOLD ? Infinity : ssthresh,
        state: LINUX_STATES[state],
        pacingPacketsPerS: pacing / MSS_BYTES,
      }];
    }),
  );
}

export function abcsimEvents(scenario: Scenario, traces: Traces): PacketEvent[] {
  const events: PacketEvent[] = [];
  const log = (kind: PacketEvent["kind"], packet: Packet, timeUs: number): void => {
    if (packet.seq === SYN || (kind !== "ack" && packet.sizeBytes <= TCP_HEADER_BYTES)) return;
    const { index, sender: { controller, status } } = packet.flow as Flow;
    const sacks = packet.sacks?.slice(0, packet.sackLength) ?? [];
    events.push({
      timeUs,
      kind,
      flow: index,
      seq: packet.seq,
      detail: kind === "ack" ? ackDetail(packet.ece, packet.dsack, sacks) : "",
      cwndPackets: controller.cwndPackets,
      ssthreshPackets: (controller as { ssthreshPackets?: number }).ssthreshPackets ?? NaN,
      state: status.state,
      pacingPacketsPerS: controller.pacingPacketsPerS ?? 0,
    });
  };
  const atSender = (packet: Packet, isAck: boolean, nowUs: number): void =>
    log(isAck ? "ack" : "data", packet, nowUs);
  const drop: Tap["drop"] = (packet, nowUs) => isData(packet) && log("drop", packet, nowUs);
  simulate(scenario, { traces, atSender, taps: [{ drop }], ackTap: { drop } });
  return withResends(events);
}

export interface Parting {
  readonly timeUs: number;
  /** The events that should have been alike; one side may have none. */
  readonly ours?: PacketEvent;
  readonly theirs?: PacketEvent;
  /** How many of our events came before. */
  readonly matched: number;
}

/**
 * Each flow's sends, drops and ACKs are compared in order, each kind on its own, so that it does not
 * matter which of two events of one instant comes first. Times may differ by `slackMs`.
 */
export function firstParting(
  ours: readonly PacketEvent[],
  theirs: readonly PacketEvent[],
  { slackMs, endS }: { slackMs: number; endS: number },
): Parting | undefined {
  const [left, right] = [ours, theirs]
    .map((events) => Map.groupBy(events, ({ kind, flow }) => `${kind} ${flow}`));
  const alike = (a?: PacketEvent, b?: PacketEvent): boolean =>
    !!a && !!b && a.seq === b.seq && a.detail === b.detail &&
    Math.abs(a.timeUs - b.timeUs) <= msToUs(slackMs);
  const [first] = [...new Set([...left.keys(), ...right.keys()])].map((stream) => {
    const [a, b] = [left.get(stream) ?? [], right.get(stream) ?? []];
    let i = 0;
    while (alike(a[i], b[i])) i++;
    const timeUs = Math.min(a[i]?.timeUs ?? Infinity, b[i]?.timeUs ?? Infinity);
    return { timeUs, ours: a[i], theirs: b[i] };
  }).filter(({ timeUs }) => timeUs < sToUs(endS) - msToUs(slackMs))
    .sort((a, b) => a.timeUs - b.timeUs);
  return first && { ...first, matched: ours.filter(({ timeUs }) => timeUs < first.timeUs).length };
}

function msText(timeUs: number): string {
  return (timeUs / US_PER_MS).toFixed(3);
}

export function eventsText(events: readonly PacketEvent[], marked?: PacketEvent): string {
  const count = (value: number): string =>
    Number.isFinite(value) && value > 0 ? String(+value.toFixed(1)) : "-";
  return toText(events.map((event) => ({
    "": event === marked ? ">>" : "",
    "Time (ms)": msText(event.timeUs),
    "Flow": String(event.flow),
    "Packet": `${event.kind} ${event.seq} ${event.detail}`,
    "cwnd": count(event.cwndPackets),
    "ssthresh": count(event.ssthreshPackets),
    "State": event.state,
    "Pacing (packets/s)": count(event.pacingPacketsPerS),
  })));
}

export function partingText(parting: Parting | undefined): string {
  if (!parting) return "alike to the last packet";
  const said = (event?: PacketEvent): string =>
    event
      ? `${`${event.kind} ${event.seq} ${event.detail}`.trim()} at ${msText(event.timeUs)} ms ` +
        `(${event.state}, cwnd ${Math.floor(event.cwndPackets)})`
      : "nothing more";
  return `after ${parting.matched} events, abcsim has ${said(parting.ours)}; ` +
    `Linux has ${said(parting.theirs)}`;
}

/** `count` events on each side of an instant. */
export function around(
  events: readonly PacketEvent[],
  timeUs: number,
  count: number,
): PacketEvent[] {
  const at = events.findLastIndex((event) => event.timeUs < timeUs) + 1;
  return events.slice(Math.max(0, at - count), at + count);
}
