/** A TCP sender whose ACKs a test writes by hand. It connects at 100 ms, and so knows that RTT. */
import { Clock } from "../../core/engine/clock.ts";
import { PacketPool, SYN } from "../../core/net/packet.ts";
import { TcpSender } from "../../core/transport/tcp_sender.ts";
import { packet } from "./parts.ts";

/** By default the controller holds ten packets in flight, whatever happens, and sends singly. */
export function scripted({ packets = Infinity, options = {}, receiveWindowBytes, ...fields } = {}) {
  const clock = new Clock();
  const sends = [];
  const signals = [];
  const controller = {
    cwndPackets: 10,
    burstPackets: 1,
    onAck() {},
    onCongestion: (cause) => signals.push(cause),
    onUndo: () => signals.push("undo"),
    onRecovered: () => signals.push("recovered"),
    ...fields,
  };
  const accept = (sent, nowUs) => {
    const resent = sends.some(({ seq }) => seq === sent.seq);
    if (sent.seq !== SYN) sends.push({ ...sent, ms: nowUs / 1000, resent });
  };
  const host = {
    clock,
    pool: new PacketPool(),
    dataPath: [{ accept }],
    options,
    receiveWindowBytes,
  };
  const sender = new TcpSender(host, {}, controller);
  const until = (ms) => clock.runUntil(Math.round(1000 * ms));
  /** `sacks` are pairs of first and one-past-last number; `echoMs` is the timestamp echoed. */
  const ack = (ms, seq, { sacks = [], echoMs = 100, ...rest } = {}) => {
    until(ms);
    const header = { seq, sacks, sackLength: sacks.length, sentUs: 1000 * echoMs, ...rest };
    sender.receiveAck(packet(header), clock.nowUs);
  };
  sender.start(0);
  sender.write(1448 * packets, 0);
  ack(100, SYN, { echoMs: 0 });
  const resends = () => sends.filter(({ resent }) => resent).map(({ seq, ms }) => [seq, ms]);
  return { ack, until, sends, resends, signals, controller, sender, status: sender.status };
}
