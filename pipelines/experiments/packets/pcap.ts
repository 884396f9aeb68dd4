/** A run's packets as a pcap file, headers only, as a capture at the senders would show them. */
import { type Packet, SYN } from "../../../core/net/packet.ts";
import { routeOf } from "../../../core/scenario/rtt.ts";
import type { Scenario } from "../../../core/scenario/scenario.ts";
import { type SimulateOptions, simulation } from "../../../core/simulate.ts";
import type { Flow } from "../../../core/transport/flow.ts";
import {
  clamp,
  MTU_BYTES,
  TCP_HEADER_BYTES,
  UDP_HEADER_BYTES,
  US_PER_MS,
  US_PER_S,
} from "../../../core/units.ts";

const PCAP_MAGIC = 0xa1b2c3d4;
const LINKTYPE_RAW = 101;
const IP_BYTES = 20;
/** IP's header, and TCP's with 40 bytes of options. */
const SNAP_BYTES = 80;
const PROTOCOL = { tcp: 6, udp: 17 } as const;
const FLAG = { syn: 0x02, push: 0x08, ack: 0x10, ece: 0x40, cwr: 0x80, ns: 0x100 } as const;
/** 10.0.0.1 and up, one for each connection; 172.16.0.1 and up, one for each entry of `flows`. */
const FIRST_SENDER = 0x0a000001;
const FIRST_RECEIVER = 0xac100001;
/** Wireshark takes neither port for a protocol. */
const SENDER_PORT = 50_001;
const RECEIVER_PORT = 50_002;
const MAX_WINDOW = 0xffff;
const MAX_WINDOW_SHIFT = 14;
/** Headers are built as 16-bit words. These are options, or their beginnings after two NOPs. */
const OPTION = {
  mss: 0x0204,
  sackPermitted: 0x0402,
  timestamps: 0x080a,
  windowScale: 0x0103,
  nops: 0x0101,
  sack: 0x0500,
};
const MAX_SACK_EDGES = 6;
/** No ACK names a packet this far below one that an earlier ACK has covered. */
const STALE_PACKETS = 1 << 20;

function words(...values: number[]): number[] {
  return values.flatMap((value) => [value >>> 16, value & 0xffff]);
}

/** RFC 1071. */
function checksum(all: readonly number[]): number {
  return 0xffff - (all.reduce((sum, word) => sum + word) % 0xffff || 0xffff);
}

/** The window field and its scale (RFC 7323). With no limit, they are the largest that there are. */
function scaledWindow(bytes = MAX_WINDOW * 2 ** MAX_WINDOW_SHIFT): [window: number, shift: number] {
  const shift = clamp(Math.ceil(Math.log2(bytes / MAX_WINDOW)), 0, MAX_WINDOW_SHIFT);
  return [Math.min(MAX_WINDOW, Math.ceil(bytes / 2 ** shift)), shift];
}

/** Turns the simulator's packet numbers into TCP's byte numbers, and keeps the timestamp to echo. */
class Connection {
  /** Runs of packets of one size. Byte 0 is the SYN. */
  #runs = [{ seq: 0, byte: 1, payloadBytes: 0 }];
  #nextSeq = 0;
  #echoMs = 0;

  /** The TCP header after the ports, with a checksum of 0. */
  header(packet: Packet, isAck: boolean, nowUs: number): number[] {
    const { ecn = 0, packetBytes = MTU_BYTES } = (packet.flow as Flow).host.options;
    const [window, shift] = scaledWindow((packet.flow as Flow).host.receiveWindowBytes);
    // A timestamp of 0 would mean that there is none.
    const toMs = (us: number): number => Math.floor(us / US_PER_MS) + 1;
    if (isAck) this.#echoMs = toMs(packet.echoUs);
    const stamps = isAck
      ? words(this.#echoMs, toMs(packet.sentUs))
      : words(toMs(nowUs), this.#echoMs);
    const build = (seq: number, ack: number, flags: number, options: number[]): number[] => [
      ...words(seq, ack),
      (5 + options.length / 2) << 12 | flags,
      flags & FLAG.syn ? Math.min(MAX_WINDOW, window * 2 ** shift) : window,
      0,
      0,
      ...options,
    ];
    // The handshake's third packet is a bare ACK.
    if (packet.seq === SYN && packet.sizeBytes > TCP_HEADER_BYTES) {
      const asksEcn = ecn === 0 ? 0 : isAck ? FLAG.ece : FLAG.ece | FLAG.cwr;
      return build(0, Number(isAck), FLAG.syn | (isAck ? FLAG.ack : 0) | asksEcn, [
        OPTION.mss,
        packetBytes - 2 * IP_BYTES,
        OPTION.sackPermitted,
        OPTION.timestamps,
        ...stamps,
        OPTION.windowScale,
        0x0300 | shift,
      ]);
    }
    const flags = FLAG.ack | (packet.ece ? FLAG.ece : 0) | (packet.cwr ? FLAG.cwr : 0) |
      (packet.ns ? FLAG.ns : 0) | (packet.pushed ? FLAG.push : 0);
    const options = [OPTION.nops, OPTION.timestamps, ...stamps];
    if (!isAck) return build(packet.seq === SYN ? 1 : this.#place(packet), 1, flags, options);
    while (this.#runs[1]?.seq < packet.seq - STALE_PACKETS) this.#runs.shift();
    const edges = [
      ...packet.dsack >= 0 ? [packet.dsack, packet.dsack + 1] : [],
      ...packet.sacks?.slice(0, packet.sackLength) ?? [],
    ].slice(0, MAX_SACK_EDGES).map((seq) => this.#byteOf(seq));
    if (edges.length > 0) {
      options.push(OPTION.nops, OPTION.sack | 2 + 4 * edges.length, ...words(...edges));
    }
    return build(1, this.#byteOf(packet.seq), flags, options);
  }

  #place({ seq, sizeBytes }: Packet): number {
    const byte = this.#byteOf(seq);
    if (seq < this.#nextSeq) return byte;
    this.#nextSeq = seq + 1;
    const payloadBytes = sizeBytes - TCP_HEADER_BYTES;
    if (payloadBytes !== this.#runs.at(-1)!.payloadBytes) {
      this.#runs.push({ seq, byte, payloadBytes });
    }
    return byte;
  }

  #byteOf(seq: number): number {
    const run = this.#runs.findLast((each) => each.seq <= seq) ?? this.#runs[0];
    return run.byte + (seq - run.seq) * run.payloadBytes;
  }
}

/** A pcap record. Checksums are those of a payload of zeros. */
function record(packet: Packet, isAck: boolean, nowUs: number, tcp?: Connection): number[] {
  const addresses = [FIRST_SENDER + packet.flow.id, FIRST_RECEIVER + packet.flow.index];
  const ports = [SENDER_PORT, RECEIVER_PORT];
  if (isAck) { for (const pair of [addresses, ports]) pair.reverse(); }
  const udpBytes = Math.max(packet.sizeBytes, UDP_HEADER_BYTES);
  const header = [...ports, ...tcp?.header(packet, isAck, nowUs) ?? [udpBytes - IP_BYTES, 0]];
  const keptBytes = IP_BYTES + 2 * header.length;
  const sizeBytes = !tcp ? udpBytes : isAck ? keptBytes : packet.sizeBytes;
  const protocol = tcp ? PROTOCOL.tcp : PROTOCOL.udp;
  const sum = checksum([...words(...addresses), protocol, sizeBytes - IP_BYTES, ...header]);
  if (tcp) header[8] = sum;
  else header[3] = sum || 0xffff;
  // Version 4, don't fragment, a TTL of 64. A datagram's number shows as its identification.
  const id = tcp ? 0 : packet.seq & 0xffff;
  const ip = [0x4500 | packet.ecn, sizeBytes, id, 0x4000, 0x4000 | protocol, 0];
  ip.push(...words(...addresses));
  ip[5] = checksum(ip);
  const time = [Math.floor(nowUs / US_PER_S), nowUs % US_PER_S];
  return [...words(...time, keptBytes, sizeBytes), ...ip, ...header];
}

function bytesOf(all: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(2 * all.length));
  all.forEach((word, index) => view.setUint16(2 * index, word));
  return new Uint8Array(view.buffer);
}

/**
 * Runs `scenario`, and yields the file piece by piece. It holds the first flow and those that share
 * a hop with it: data as it is sent, and so before any drop or mark, and ACKs as they come back.
 */
export function* capture(scenario: Scenario, options: SimulateOptions): Generator<Uint8Array> {
  const first = routeOf(scenario, scenario.flows[0]);
  const kept = scenario.flows.map((flow) => routeOf(scenario, flow).some((i) => first.includes(i)));
  const connections = new WeakMap<Flow, Connection>();
  let pending = [...words(PCAP_MAGIC), 2, 4, ...words(0, 0, SNAP_BYTES, LINKTYPE_RAW)];
  const atSender = (packet: Packet, isAck: boolean, nowUs: number): void => {
    const flow = packet.flow as Flow;
    if (!kept[flow.index]) return;
    if (flow.host.options.protocol !== "udp" && !connections.has(flow)) {
      connections.set(flow, new Connection());
    }
    pending.push(...record(packet, isAck, nowUs, connections.get(flow)));
  };
  for (const _ of simulation(scenario, { ...options, atSender })) {
    yield bytesOf(pending);
    pending = [];
  }
}
