/** Captures, as Wireshark's tshark reads them. */
import assert from "node:assert/strict";
import { catalogWith } from "../../core/catalog.ts";
import { capture } from "../../pipelines/experiments/packets/pcap.ts";
import { scratch } from "../support/cli.ts";
import { fixed } from "../support/runs.ts";

const FIELDS = {
  from: "ip.src",
  bytes: "ip.len",
  ecn: "ip.dsfield.ecn",
  ipSum: "ip.checksum.status",
  tcpSum: "tcp.checksum.status",
  udpSum: "udp.checksum.status",
  protocols: "frame.protocols",
  malformed: "_ws.malformed",
  flags: "tcp.flags",
  ack: "tcp.ack",
  sack: "tcp.options.sack_le",
  dsack: "tcp.options.sack.dsack_le",
  stamp: "tcp.options.timestamp.tsval",
  resent: "tcp.analysis.retransmission",
  late: "tcp.analysis.out_of_order",
  gap: "tcp.analysis.lost_segment",
  unseen: "tcp.analysis.ack_lost_segment",
};

/** Fills each packet with the zeros that were cut off, so that its checksum can be checked. */
function padded(file) {
  const pieces = [Buffer.from(file.subarray(0, 24))];
  pieces[0].writeUInt32BE(65535, 16);
  for (let at = 24; at < file.length; at += 16 + file.readUInt32BE(at + 8)) {
    const record = Buffer.alloc(16 + file.readUInt32BE(at + 12));
    file.copy(record, 0, at, at + 16 + file.readUInt32BE(at + 8));
    record.writeUInt32BE(record.length - 16, 8);
    pieces.push(record);
  }
  return Buffer.concat(pieces);
}

function read(file) {
  const path = `${scratch()}/run.pcap`;
  Deno.writeFileSync(path, file);
  const { success, stdout, stderr } = new Deno.Command("tshark", {
    args: [
      ...["-n", "-r", path, "-T", "fields"],
      ...["ip", "tcp", "udp"].flatMap((name) => ["-o", `${name}.check_checksum:TRUE`]),
      ...Object.values(FIELDS).flatMap((field) => ["-e", field]),
    ],
  }).outputSync();
  assert.ok(success, String(Buffer.from(stderr)));
  const packets = String(Buffer.from(stdout)).split("\n").slice(0, -1).map((line) =>
    Object.fromEntries(line.split("\t").map((cell, i) => [Object.keys(FIELDS)[i], cell]))
  );
  for (const packet of packets) {
    assert.deepEqual([packet.malformed, packet.ipSum], ["", "1"]);
    assert.match(packet.protocols, /^raw:ip:(tcp|udp)(:data)?$/);
  }
  return packets;
}

const fileOf = (scenario, options = {}) => Buffer.concat([...capture(scenario, options)]);
const count = (packets, test) => packets.filter(test).length;

/** A built-in scheme as "spied", and its senders' own count of their retransmissions. */
function spyOn(id) {
  const scheme = catalogWith([]).scheme(id);
  const senders = [];
  const controller = (params, context) => {
    const made = scheme.controller(params, context);
    const onConnect = made.onConnect?.bind(made);
    made.onConnect = (status) => (senders.push(status), onConnect?.(status));
    return made;
  };
  return {
    schemes: [{ ...scheme, id: "spied", controller }],
    resent: () => senders.reduce((sum, each) => sum + each.totalSentPackets - each.nextSeq, 0),
  };
}

const CASES = {
  "Cubic through drop-tail": ["cubic", { bufferPackets: 60 }],
  "BBR under random loss": ["bbr", { lossRate: 0.02 }],
  "messages under loss and reordering": [
    "reno",
    { lossRate: 0.02, reorder: { share: 0.05, extraMs: 30 } },
    { kind: "periodic", bytes: 8000, perS: 30 },
  ],
};

for (const [name, [id, hop, source]] of Object.entries(CASES)) {
  Deno.test(`${name}: tshark counts the retransmissions that the sender made`, () => {
    const { schemes, resent } = spyOn(id);
    const flows = [{ scheme: "spied", rttMs: 40, source }];
    const scenario = { durationS: 5, hops: [{ link: fixed(12), ...hop }], flows };
    const packets = read(fileOf(scenario, { schemes }));
    assert.deepEqual(packets.slice(0, 3).map(({ flags }) => Number(flags)), [0x02, 0x12, 0x10]);
    assert.ok(resent() > 0);
    // Wireshark calls a retransmission out of order if new data left less than an RTT before it.
    assert.equal(count(packets, (p) => p.resent || p.late), resent());
    assert.equal(count(packets, (p) => p.gap || p.unseen || !p.stamp), 0);
    assert.ok(count(packets, (p) => p.sack) > 10);
    if (hop.reorder) assert.ok(count(packets, (p) => p.dsack) > 0);
  });
}

Deno.test("TCP beside UDP: every checksum is right, and the bytes are the run's", () => {
  const scenario = {
    durationS: 2,
    hops: [{ link: fixed(12), queue: { id: "abc" } }, { link: fixed(12) }],
    flows: [
      { scheme: "abc", route: [0], source: { kind: "finite", bytes: 300_001 } },
      { scheme: "udp", params: { rateMbps: 1 } },
      { scheme: "cubic", route: [1] },
    ],
  };
  const file = fileOf(scenario);
  const packets = read(padded(file));
  assert.equal(read(file).length, packets.length);
  assert.equal(count(packets, (p) => (p.tcpSum || p.udpSum) !== "1"), 0);
  const from = Object.groupBy(packets, (p) => p.from);
  assert.deepEqual(Object.keys(from).sort(), ["10.0.0.1", "10.0.0.2", "172.16.0.1", "172.16.0.2"]);
  assert.equal(from["172.16.0.1"].at(-1).ack, "300002");
  // ABC sends ECT(1), and its receiver echoes an accelerate in the NS flag.
  assert.equal(count(from["10.0.0.1"], (p) => p.bytes > 60 && p.ecn !== "1"), 0);
  assert.ok(count(from["172.16.0.1"], (p) => p.flags & 0x100) > 10);
  // 1 Mbit/s for 2 s, in packets of 1500 bytes.
  assert.equal(count(from["10.0.0.2"], (p) => p.bytes === "1500"), 167);
});
