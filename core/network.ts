/** Builds the hops, paths and flows that a scenario describes. */
import { Clock } from "./engine/clock.ts";
import { Random } from "./engine/random.ts";
import { createLink, type Traces } from "./links.ts";
import { Completions, DatagramStream, Stream } from "./metrics/completions.ts";
import { FlowMeter, type MeterParts } from "./metrics/flow_meter.ts";
import { DelayLine } from "./net/delay_line.ts";
import { type DelayAt, excessOf, Reorderer, VaryingLine } from "./net/disturbances.ts";
import { Hop, type HopParts, type Tap } from "./net/hop.ts";
import { forward, type Packet, PacketPool, type Sink } from "./net/packet.ts";
import { DropTail } from "./net/queue.ts";
import { resolveParams } from "./params.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "./scenario.ts";
import type { Discipline, Scheme } from "./scheme.ts";
import { Flow } from "./transport/flow.ts";
import type { Host } from "./transport/sender.ts";
import { startSource } from "./transport/sources.ts";
import { msToUs, MTU_BYTES, sToUs } from "./units.ts";
import { propagationMs, routeOf, rttOf } from "./validate.ts";

/** Finds what a scenario names; `field` begins the message if there is no such thing. */
export interface Catalog {
  scheme(id: string, field: string): Scheme;
  queue(id: string, field: string): Scheme | Discipline;
}

export interface Watchers {
  /** Of the data hops, by index. */
  taps?: readonly (Tap | undefined)[];
  /** Sees each packet that leaves a sender, and each ACK that reaches one. */
  atSender?(packet: Packet, isAck: boolean, nowUs: number): void;
}

/** The end of a path. One class serves both ends, because V8 inlines a call over at most four. */
class Terminal implements Sink {
  private readonly takesData: boolean;

  constructor(takes: "data" | "acks") {
    this.takesData = takes === "data";
  }

  accept(packet: Packet, nowUs: number): void {
    if (this.takesData) packet.flow.receiveData(packet, nowUs);
    else packet.flow.receiveAck(packet, nowUs);
  }
}

/** What lies between a hop's link and the next hop, other than a fixed delay. */
interface Stretch {
  sinks: Sink[];
  /** The varying delay that a data hop puts on the ACKs' way back. */
  back?: { line: Sink; excessAt: DelayAt };
}

export class Network {
  readonly scenario: Scenario;
  readonly catalog: Catalog;
  readonly traces: Traces;
  readonly clock = new Clock();
  readonly hops: Hop[];
  readonly meters: FlowMeter[];
  private readonly pool = new PacketPool();
  private readonly seed: number;
  private readonly ackHops: Hop[];
  /** Paths share the line of each delay, so that the heap stays small with many flows. */
  private readonly lines = new Map<number, DelayLine>();
  private readonly hosts = new Map<string, Host>();
  private readonly stretches = new Map<string, Stretch>();
  private readonly atSender: Watchers["atSender"];
  private openedFlows = 0;

  constructor(
    scenario: Scenario,
    catalog: Catalog,
    traces: Traces,
    { taps = [], atSender }: Watchers,
  ) {
    this.scenario = scenario;
    this.catalog = catalog;
    this.traces = traces;
    this.atSender = atSender;
    const { hops, ackHops = [], flows } = scenario;
    this.seed = scenario.seed ?? DEFAULTS.seed;
    // Links are made first, so that at any instant they send before most arrivals, and defer few.
    this.hops = hops.map((spec, index) => {
      const crossing = flows.filter((flow) => routeOf(scenario, flow).includes(index));
      return this.hop(spec, `hops[${index}]`, crossing, {
        tap: this.watchesSending(crossing) ? this.sendingTap(taps[index]) : taps[index],
        onDrop: (packet) => {
          this.meters[packet.flow.index].drops++;
          (packet.flow as Flow).delivery?.drop?.(packet);
        },
      });
    });
    this.ackHops = ackHops.map((spec, index) => this.hop(spec, `ackHops[${index}]`, flows));
    this.meters = flows.map((spec, index) => this.launch(spec, index));
  }

  private watchesSending(flows: readonly FlowSpec[]): boolean {
    return this.scenario.record !== undefined || this.atSender !== undefined ||
      flows.some(({ source }) => source && "bytes" in source);
  }

  /** Adds to `tap` the counting of packets that come straight from their sender. */
  private sendingTap(tap: Tap | undefined): Tap {
    return {
      depart: tap?.depart?.bind(tap),
      drop: tap?.drop?.bind(tap),
      arrive: (packet, nowUs) => {
        tap?.arrive?.(packet, nowUs);
        if (packet.leg > 1) return;
        this.atSender?.(packet, false, nowUs);
        this.meters[packet.flow.index].sentBytes += packet.sizeBytes;
        (packet.flow as Flow).delivery?.send?.(packet);
      },
    };
  }

  private hop(
    spec: HopSpec,
    name: string,
    crossing: readonly FlowSpec[],
    watchers?: Pick<HopParts, "tap" | "onDrop">,
  ): Hop {
    const field = `scenario.${name}`;
    const owner = spec.queue && this.catalog.queue(spec.queue.id, `${field}.queue.id`);
    const params = resolveParams(owner?.params ?? {}, spec.queue?.params, `${field}.queue.params`);
    return new Hop({
      clock: this.clock,
      pool: this.pool,
      seed: this.seed,
      name,
      link: (context) => createLink(spec.link, this.traces, `${field}.link`, context),
      queue: (context) => owner?.queue ? owner.queue(params, context) : new DropTail(context),
      bufferPackets: spec.bufferPackets ?? DEFAULTS.bufferPackets,
      pathRttUs: msToUs(Math.max(0, ...crossing.map((flow) => rttOf(this.scenario, flow).rttMs))),
      lossRate: spec.lossRate ?? 0,
      lossBurstPackets: spec.lossBurstPackets,
      ...watchers,
    });
  }

  private delay(delayMs = 0): Sink[] {
    const delayUs = msToUs(delayMs);
    if (delayUs <= 0) return [];
    if (!this.lines.has(delayUs)) this.lines.set(delayUs, new DelayLine(this.clock, delayUs));
    return [this.lines.get(delayUs)!];
  }

  /** Made when first needed, and shared by all the flows that cross the hop. */
  private stretch(side: "hops" | "ackHops", index: number): Stretch {
    const name = `${side}[${index}]`;
    if (this.stretches.has(name)) return this.stretches.get(name)!;
    const { varyingDelay, jitterMs = 0, reorder } = this.scenario[side]![index];
    const stretch: Stretch = { sinks: [] };
    if (varyingDelay) {
      const excessAt = excessOf(varyingDelay);
      stretch.sinks.push(new VaryingLine(this.clock, excessAt));
      if (side === "hops" && varyingDelay.bothWays !== false) {
        stretch.back = { line: new VaryingLine(this.clock, excessAt), excessAt };
      }
    }
    if (jitterMs > 0) {
      const random = new Random(this.seed, `${name}/jitter`);
      stretch.sinks.push(new VaryingLine(this.clock, () => random.below(msToUs(jitterMs) + 1)));
    }
    if (reorder && reorder.share > 0) {
      const random = new Random(this.seed, `${name}/reorder`);
      const detours = this.delay(reorder.extraMs);
      stretch.sinks.push(...detours.map((line) => new Reorderer(random, reorder.share, line)));
    }
    this.stretches.set(name, stretch);
    return stretch;
  }

  /** A hop, and all that follows it up to the next. */
  private leg(side: "hops" | "ackHops", index: number): Sink[] {
    return [
      this[side][index],
      ...this.stretch(side, index).sinks,
      ...this.delay(propagationMs(this.scenario[side]![index])),
    ];
  }

  private excessOn(route: readonly number[]): MeterParts["excessUs"] {
    const stretches = route.map((index) => this.stretch("hops", index));
    if (stretches.every(({ sinks }) => sinks.length === 0)) return undefined;
    const leastUs = route.reduce((us, i) => us + msToUs(propagationMs(this.scenario.hops[i])), 0);
    const backs = stretches.flatMap(({ back }) => back?.excessAt ?? []);
    return (packet, nowUs) => {
      let us = nowUs - packet.sentUs - packet.queuedUs - leastUs;
      for (let i = 0; i < backs.length; i++) us += backs[i](nowUs);
      return us;
    };
  }

  private paths(spec: FlowSpec): Pick<Host, "dataPath" | "ackPath"> {
    const route = routeOf(this.scenario, spec);
    const { atSender } = this;
    const watchAck = (ack: Packet, nowUs: number): void => {
      atSender!(ack, true, nowUs);
      forward(ack, nowUs);
    };
    return {
      dataPath: [
        ...route.flatMap((i) => this.leg("hops", i)),
        new Terminal("data"),
      ],
      ackPath: [
        ...route.toReversed().flatMap((i) =>
          [this.stretch("hops", i).back?.line ?? [], this.hops[i].link.carryBack ?? []].flat()
        ),
        ...this.ackHops.flatMap((_, i) => this.leg("ackHops", i)),
        ...this.delay(rttOf(this.scenario, spec).spareMs),
        ...atSender ? [{ accept: watchAck }] : [],
        new Terminal("acks"),
      ],
    };
  }

  private launch(spec: FlowSpec, index: number): FlowMeter {
    const { clock } = this;
    const name = `flows[${index}]`;
    const scheme = this.catalog.scheme(spec.scheme, `scenario.${name}.scheme`);
    const params = resolveParams(scheme.params ?? {}, spec.params, `scenario.${name}.params`);
    const options = scheme.transport?.(params) ?? {};
    // Flows that are alike share a host, which keeps what a packet touches in the processor's cache.
    const key = JSON.stringify([spec.route, spec.rttMs, options]);
    const host = this.hosts.get(key) ?? { clock, pool: this.pool, options, ...this.paths(spec) };
    this.hosts.set(key, host);
    const context = { random: new Random(this.seed, `${name}/controller`) };
    const startUs = sToUs(spec.startS ?? 0);
    const stopUs = sToUs(spec.stopS ?? Infinity);
    const endUs = sToUs(this.scenario.durationS);
    const { source = { kind: "backlogged" } } = spec;
    const completions = "bytes" in source ? new Completions(endUs) : undefined;
    const log = new FlowMeter({
      rttUs: msToUs(rttOf(this.scenario, spec).rttMs),
      packetBytes: options.packetBytes ?? MTU_BYTES,
      startUs,
      stopUs: Math.min(stopUs, endUs),
      completions,
      excessUs: this.excessOn(routeOf(this.scenario, spec)),
    });
    startSource(source, {
      clock,
      stream: (bytes, nextMadeUs) =>
        new (options.protocol === "udp" ? DatagramStream : Stream)(completions!, bytes, nextMadeUs),
      random: () => new Random(this.seed, `${name}/source`),
      startUs,
      stopUs,
      open: (nowUs, delivery) => {
        const controller = scheme.controller(params, context);
        const echo = scheme.echo?.(params);
        const { sender } = new Flow({
          id: this.openedFlows++,
          index,
          host,
          controller,
          echo,
          log,
          delivery,
        });
        log.sender = sender;
        sender.start(nowUs);
        return sender;
      },
    });
    return log;
  }
}
