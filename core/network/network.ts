/** Builds the hops and flows that a scenario describes. */
import { Clock } from "../engine/clock.ts";
import { Random } from "../engine/random.ts";
import { LIMITS } from "../input/limits.ts";
import { type Params, resolveParams } from "../input/params.ts";
import { Completions, DatagramStream, Stream } from "../metrics/completions.ts";
import { FlowMeter } from "../metrics/flow_meter.ts";
import { Hop, type HopParts, type Tap } from "../net/hop.ts";
import { OpenLink } from "../net/open_link.ts";
import { type Packet, PacketPool } from "../net/packet.ts";
import { DropTail, type Queue } from "../net/queue.ts";
import { Propagation, routeOf } from "../scenario/rtt.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "../scenario/scenario.ts";
import type { Catalog, Scheme } from "../scheme.ts";
import type { Traces } from "../trace.ts";
import type { TransportOptions } from "../transport/controller.ts";
import { Flow } from "../transport/flow.ts";
import { startSource } from "../transport/sources.ts";
import { msToUs, MTU_BYTES, sToUs } from "../units.ts";
import { OpenConnections } from "./connections.ts";
import { createLink, scheduleOf } from "./links.ts";
import { Routes } from "./routes.ts";

export interface Watchers {
  /** Of the data hops, by index. */
  taps?: readonly (Tap | undefined)[];
  /** Sees each packet that leaves a sender, and each ACK that reaches one. */
  atSender?(packet: Packet, isAck: boolean, nowUs: number): void;
  /** Is given the queue of each data hop, before the run begins. */
  onQueue?(queue: Queue): void;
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
  private readonly propagation: Propagation;
  private readonly routes: Routes;
  private readonly atSender: Watchers["atSender"];
  private readonly connections = new OpenConnections();
  private openedFlows = 0;

  constructor(
    scenario: Scenario,
    catalog: Catalog,
    traces: Traces,
    { taps = [], atSender, onQueue }: Watchers,
  ) {
    this.scenario = scenario;
    this.catalog = catalog;
    this.traces = traces;
    this.atSender = atSender;
    const { hops, ackHops = [], flows } = scenario;
    this.seed = scenario.seed ?? DEFAULTS.seed;
    this.propagation = new Propagation(scenario);
    // Links are made first, so that at any instant they send before most arrivals, and defer few.
    this.hops = hops.map((spec, index) => {
      const crossing = flows.filter((flow) => routeOf(scenario, flow).includes(index));
      return this.hop(spec, ["hops", index], crossing, {
        tap: this.watchesSending(crossing) ? this.sendingTap(taps[index]) : taps[index],
        onDrop: (packet) => {
          this.meters[packet.flow.index].drops++;
          (packet.flow as Flow).delivery?.drop?.(packet);
        },
      });
    });
    for (const { queue } of this.hops) onQueue?.(queue);
    this.routes = new Routes(scenario, this.clock, {
      propagation: this.propagation,
      hops: this.hops,
      ackHops: this.openAckLink() ??
        ackHops.map((spec, index) => this.hop(spec, ["ackHops", index], flows)),
      onAck: atSender && ((ack, nowUs) => atSender(ack, true, nowUs)),
    });
    this.meters = flows.map((spec, index) => this.launch(spec, index));
  }

  /** The ACK direction, if it is one link with no limit or disturbance and a delay after it. */
  private openAckLink(): OpenLink | undefined {
    const { ackHops = [], flows } = this.scenario;
    if (ackHops.length !== 1) return undefined;
    const [{ link, bufferPackets, ...rest }] = ackHops;
    if (link.kind === "wifi" || bufferPackets !== LIMITS.bufferPackets) return undefined;
    if (Object.values(rest).some((value) => value !== undefined)) return undefined;
    if (flows.some((flow) => msToUs(this.propagation.of(flow).spareMs) <= 0)) return undefined;
    return new OpenLink(scheduleOf(link, this.traces, ["scenario", "ackHops", 0, "link"]));
  }

  private watchesSending(flows: readonly FlowSpec[]): boolean {
    return this.scenario.record !== undefined || this.atSender !== undefined ||
      flows.some((flow) =>
        flow.source && "bytes" in flow.source && this.schemeOf(flow).options.protocol === "udp"
      );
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
    [side, index]: [side: "hops" | "ackHops", index: number],
    crossing: readonly FlowSpec[],
    watchers?: Pick<HopParts, "tap" | "onDrop">,
  ): Hop {
    const path = ["scenario", side, index];
    const owner = spec.queue && this.catalog.queue(spec.queue.id, [...path, "queue", "id"]);
    const params = resolveParams(owner?.params, spec.queue?.params, [...path, "queue", "params"]);
    return new Hop({
      clock: this.clock,
      pool: this.pool,
      seed: this.seed,
      name: `${side}[${index}]`,
      link: (context) => createLink(spec.link, this.traces, [...path, "link"], context),
      queue: (context) => owner?.queue ? owner.queue(params, context) : new DropTail(context),
      bufferPackets: spec.bufferPackets ?? DEFAULTS.bufferPackets,
      pathRttUs: msToUs(Math.max(0, ...crossing.map((flow) => this.propagation.of(flow).rttMs))),
      lossRate: spec.lossRate ?? 0,
      lossBurstPackets: spec.lossBurstPackets,
      ...watchers,
    });
  }

  private schemeOf(spec: FlowSpec): { scheme: Scheme; params: Params; options: TransportOptions } {
    const path = ["scenario", "flows", this.scenario.flows.indexOf(spec)];
    const scheme = this.catalog.scheme(spec.scheme, [...path, "scheme"]);
    const params = resolveParams(scheme.params, spec.params, [...path, "params"]);
    return { scheme, params, options: scheme.transport?.(params) ?? {} };
  }

  private launch(spec: FlowSpec, index: number): FlowMeter {
    const { clock } = this;
    const name = `flows[${index}]`;
    const { scheme, params, options } = this.schemeOf(spec);
    const host = { clock, pool: this.pool, options, ...this.routes.paths(spec) };
    const context = { random: new Random(this.seed, `${name}/controller`) };
    const startUs = sToUs(spec.startS ?? 0);
    const stopUs = sToUs(spec.stopS ?? Infinity);
    const endUs = sToUs(this.scenario.durationS);
    const { source = { kind: "backlogged" } } = spec;
    const completions = "bytes" in source ? new Completions(endUs) : undefined;
    const log = new FlowMeter({
      rttUs: msToUs(this.propagation.of(spec).rttMs),
      packetBytes: options.packetBytes ?? MTU_BYTES,
      startUs,
      stopUs: Math.min(stopUs, endUs),
      completions,
      excessUs: this.routes.excessOn(spec),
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
        if (source.kind === "short-flows") this.connections.add(sender, spec.scheme, nowUs);
        sender.start(nowUs);
        return sender;
      },
    });
    return log;
  }
}
