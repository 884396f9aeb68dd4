/**
 * Sprout (Winstein, Sivaraman and Balakrishnan, NSDI 2013), as in src/examples/sproutbt2.cc of
 * github.com/keithw/alfalfa, with Pantheon's 1400-byte packets. Both ends run the same bulk sender,
 * and forecasts ride on the data that goes the other way.
 *
 * Departures: the belief is sampled at fewer points than the original's 257 (see grid.ts).
 * The original always has data and runs for ever; here a sender without data sends no empty packets,
 * and a receiver that hears nothing for 20 s falls silent until the next packet.
 */
import type { Packet } from "../../net/packet.ts";
import { defineScheme } from "../../scheme.ts";
import type { Controller, Echo, Status } from "../../transport/controller.ts";
import { UDP_HEADER_BYTES, US_PER_MS } from "../../units.ts";
import { Forecaster } from "./forecaster.ts";
import { fullGrid, quadratureGrid } from "./grid.ts";
import { FORECAST_TICKS, LinkModel, PACKET_BYTES, TICK_MS } from "./model.ts";
import { type Forecast, RecentArrivals, RecentSends, SendWindow } from "./window.ts";

/** A payload is the length of its forecast, the forecast if any, and data. */
const LENGTH_BYTES = 2;
const FORECAST_BYTES = 19;
/** IP and UDP, then the sequence number, two timestamps, the reorder window and the pause. */
const HEADER_BYTES = UDP_HEADER_BYTES + 16;
const MAX_PACKET_BYTES = HEADER_BYTES + LENGTH_BYTES + FORECAST_BYTES + PACKET_BYTES;
/** Each packet takes up this much sequence space beyond its payload. */
const SEQ_OVERHEAD_BYTES = 50;
/** The longest pause between bursts; an empty packet ends it. */
const HEARTBEAT_MS = 50;
/** The window is checked on each arrival, and otherwise this often. */
const POLL_MS = 10;
const RECEIVER_PATIENCE_MS = 20_000;
/** With this many, about one forecast in 6000 differs from the original's, by one packet. */
const QUADRATURE_POINTS = 38;

export interface SproutOptions {
  percentile: number;
  targetTicks: number;
  twoWay: boolean;
  allBins: boolean;
}

let fullModel: LinkModel | undefined;
let quadratureModel: LinkModel | undefined;

/** The tables are built on first use, and shared by every flow of the process. */
export function linkModel({ allBins }: Pick<SproutOptions, "allBins">): LinkModel {
  if (allBins) return fullModel ??= new LinkModel(fullGrid());
  return quadratureModel ??= new LinkModel(quadratureGrid(QUADRATURE_POINTS));
}

/** Sprout's clock counts whole milliseconds. */
function toMs(us: number): number {
  return Math.floor(us / US_PER_MS);
}

/**
 * One end of a connection. Its header travels in a packet's `tag` (the sequence number, in bytes),
 * `cwndPackets` (the reorder window), `rttUs` (the pause to come) and `attachment` (a forecast).
 */
class Endpoint {
  readonly window: SendWindow;
  private readonly forecaster: Forecaster;
  private readonly sends = new RecentSends();
  private readonly arrivals = new RecentArrivals();
  private readonly heartbeatMs: number;
  private nextSeq = 0;
  private heartbeatAtMs = 0;
  /** What is left of the burst that is being sent. */
  private burstBytes = 0;
  /** The tick of the last forecast that was sent. */
  private forecastMs = -1;

  constructor(options: SproutOptions, role: { targetTicks: number; heartbeatMs: number }) {
    this.window = new SendWindow(role.targetTicks);
    this.forecaster = new Forecaster(linkModel(options), options.percentile / 100);
    this.heartbeatMs = role.heartbeatMs;
  }

  start(nowMs: number): void {
    this.forecaster.tickStartMs = nowMs;
  }

  receive(packet: Packet, nowMs: number): void {
    const payloadBytes = Math.max(LENGTH_BYTES, packet.sizeBytes - HEADER_BYTES);
    const forecast = packet.attachment as Forecast | undefined;
    this.forecaster.onArrival(payloadBytes, toMs(packet.rttUs), nowMs);
    this.arrivals.add(packet.tag, payloadBytes, packet.cwndPackets);
    if (forecast !== undefined) this.window.onForecast(forecast, this.nextSeq, nowMs);
  }

  /** How long until there is something to do; 0 if a packet is due. */
  waitMs(nowMs: number): number {
    if (this.burstBytes > 0 || this.window.creditBytes(nowMs) > 0) return 0;
    return Math.max(0, Math.min(POLL_MS, this.heartbeatAtMs - nowMs));
  }

  /** Makes `packet` the next of the burst, or the first of a new one. It may only shrink. */
  send(packet: Packet, nowMs: number): void {
    let forecast: Forecast | undefined;
    if (this.burstBytes === 0) {
      this.burstBytes = this.window.creditBytes(nowMs);
      this.heartbeatAtMs = nowMs + this.heartbeatMs;
      forecast = this.freshForecast(nowMs);
    }
    const dataBytes = Math.min(this.burstBytes, PACKET_BYTES);
    const wantedBytes = HEADER_BYTES + LENGTH_BYTES + (forecast ? FORECAST_BYTES : 0) + dataBytes;
    // A smaller packet than that means that the application has no more.
    this.burstBytes = packet.sizeBytes < wantedBytes ? 0 : this.burstBytes - dataBytes;
    packet.sizeBytes = Math.min(packet.sizeBytes, wantedBytes);
    packet.tag = this.nextSeq;
    packet.cwndPackets = this.sends.add(this.nextSeq, nowMs);
    packet.rttUs = this.burstBytes === 0 ? this.heartbeatMs * US_PER_MS : 0;
    packet.attachment = forecast;
    const payloadBytes = Math.max(LENGTH_BYTES, packet.sizeBytes - HEADER_BYTES);
    this.nextSeq += payloadBytes + SEQ_OVERHEAD_BYTES;
    this.window.onSend(payloadBytes);
  }

  /** A forecast is sent at most once a tick, and computed only to be sent. */
  private freshForecast(nowMs: number): Forecast | undefined {
    const forecaster = this.forecaster;
    forecaster.advanceTo(nowMs);
    if (forecaster.tickStartMs === this.forecastMs) return undefined;
    this.forecastMs = forecaster.tickStartMs;
    return { packets: forecaster.forecast(), settledBytes: this.arrivals.settledBytes };
  }
}

export class SproutSender implements Controller {
  /** Sprout sends by credit, so the transport's window is either shut or one packet open. */
  cwndPackets = 0;
  wakeAtUs = Infinity;
  readonly silenceUs = Infinity;
  private readonly end: Endpoint;

  constructor(options: SproutOptions) {
    const { targetTicks } = options;
    this.end = new Endpoint(options, { targetTicks, heartbeatMs: HEARTBEAT_MS });
  }

  onConnect(status: Status): void {
    this.end.start(toMs(status.nowUs));
    this.onWake(status);
  }

  onAck(status: Status): void {
    this.end.receive(status.ack, toMs(status.nowUs));
    this.onWake(status);
  }

  onSend(packet: Packet, status: Status): void {
    this.end.send(packet, toMs(status.nowUs));
    this.onWake(status);
  }

  onWake({ nowUs, inFlightPackets }: Status): void {
    const waitMs = this.end.waitMs(toMs(nowUs));
    this.cwndPackets = waitMs === 0 ? inFlightPackets + 1 : 0;
    this.wakeAtUs = waitMs === 0 ? Infinity : nowUs + waitMs * US_PER_MS;
  }

  probe(): Record<string, number> {
    return { cwndPackets: this.end.window.packets };
  }
}

export class SproutReceiver implements Echo {
  tickUs = 0;
  private readonly end: Endpoint;
  private heardMs = 0;

  /** One way, it is the receiver of alfalfa's branch sendonly: no data, and a forecast each tick. */
  constructor(options: SproutOptions) {
    const role = options.twoWay
      ? { targetTicks: options.targetTicks, heartbeatMs: HEARTBEAT_MS }
      : { targetTicks: 0, heartbeatMs: TICK_MS };
    this.end = new Endpoint(options, role);
  }

  onData(packet: Packet, nowUs: number): void {
    this.heardMs = toMs(nowUs);
    this.end.receive(packet, this.heardMs);
    this.plan(this.heardMs);
  }

  onTick(nowUs: number): boolean {
    this.plan(toMs(nowUs));
    return this.tickUs === 0;
  }

  fill(ack: Packet, nowUs: number): void {
    ack.sizeBytes = MAX_PACKET_BYTES;
    this.end.send(ack, toMs(nowUs));
    this.plan(toMs(nowUs));
  }

  private plan(nowMs: number): void {
    const abandoned = nowMs - this.heardMs > RECEIVER_PATIENCE_MS;
    this.tickUs = abandoned ? Infinity : this.end.waitMs(nowMs) * US_PER_MS;
  }
}

export const sprout = defineScheme({
  id: "sprout",
  label: "Sprout",
  about: "Sprout, with the receiver's Bayesian filter and cautious forecast",
  params: {
    percentile: { default: 5, min: 0.1, max: 75, about: "of deliveries, to take as the forecast" },
    targetTicks: {
      default: 5,
      min: 1,
      max: FORECAST_TICKS - 1,
      integer: true,
      about: "the delay target, in ticks of 20 ms",
    },
    twoWay: { default: true, about: "the receiver sends bulk data too, as in sproutbt2" },
    allBins: { default: false, about: "compute on the original's 257 bins, which is slower" },
  },
  transport: () => ({ protocol: "udp", packetBytes: MAX_PACKET_BYTES }),
  controller: (params) => new SproutSender(params),
  echo: (params) => new SproutReceiver(params),
});
