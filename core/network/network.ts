/** Builds the hops and flows that a scenario describes. */
import { Clock } from "../engine/clock.ts";
import { Random } from "../engine/random.ts";
import { refuse } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import { Completions, DatagramStream, Stream } from "../metrics/completions.ts";
import { FlowMeter } from "../metrics/flow_meter.ts";
import { Hop, type HopParts, type Tap } from "../net/hop.ts";
import { OpenLink } from "../net/open_link.ts";
import { type Packet, PacketPool } from "../net/packet.ts";
import { DropTail, type Queue } from "../net/queue.ts";
import { dataRouteOf, Propagation, routeOf, type Side } from "../scenario/rtt.ts";
import { DEFAULTS, type FlowSpec, type HopSpec, type Scenario } from "../scenario/scenario.ts";
import type { Catalog, Scheme } from "../scheme.ts";
import { type SplitParams, splitParams } from "../scheme_params.ts";
import type { Traces } from "../trace.ts";
import type { TransportOptions } from "../transport/controller.ts";
import { Flow, isData } from "../transport/flow.ts";
import type { Host } from "../transport/sender.ts";
import { completes, startSource } from "../transport/sources.ts";
import { MAX_RECEIVE_WINDOW_BYTES } from "../transport/tcp_params.ts";
import { msToUs, MTU_BYTES, sToUs, toMbps } from "../units.ts";
import { OpenConnections } from "./connections.ts";
import { createLink, scheduleOf } from "./links.ts";
import { flowsPerS } from "./load.ts";
import { Routes } from "./routes.ts";

export interface Watchers {
  /** Of the data hops, by index. */
  taps?: readonly (Tap | undefined)[];
  /** Of the ACK hops, if they carry data. */
  ackTap?: Tap;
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
  /** The ACK hops, if they carry data. */
  readonly reverseHops: Hop[] | undefined;
  readonly meters: FlowMeter[];
  /** The flows whose controller overrode their `initialWindowPackets`. */
  readonly ownFirstWindow = new Set<FlowSpec>();
  private readonly pool = new PacketPool();
  private readonly seed: number;
  private readonly propagation: Propagation;
  private readonly routes: Routes;
  private readonly atSender: Watchers["atSender"];
  private readonly connections = new OpenConnections();
  private readonly meanRatesMbps = new Map<HopSpec, number>();
  private openedFlows = 0;

  constructor(
    scenario: Scenario,
    catalog: Catalog,
    traces: Traces,
    { taps = [], ackTap, atSender, onQueue }: Watchers,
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
      return this.hop(spec, ["hops", index], crossing, this.dataWatchers(crossing, taps[index]));
    });
    for (const { queue } of this.hops) onQueue?.(queue);
    const makeAckHops = (watchers?: Pick<HopParts, "tap" | "onDrop">): Hop[] =>
      ackHops.map((spec, index) => this.hop(spec, ["ackHops", index], flows, watchers));
    const reverse = flows.filter((flow) => flow.reverse);
    this.reverseHops = reverse.length > 0
      ? makeAckHops(this.dataWatchers(reverse, ackTap))
      : undefined;
    this.routes = new Routes(scenario, this.clock, {
      propagation: this.propagation,
      hops: this.hops,
      ackHops: this.reverseHops ?? this.openAckLink() ?? makeAckHops(),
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

  /** What a hop that carries the data of `flows` tells their meters. */
  private dataWatchers(flows: readonly FlowSpec[], tap?: Tap): Pick<HopParts, "tap" | "onDrop"> {
    return {
      tap: this.watchesSending(flows) ? this.sendingTap(tap) : tap,
      onDrop: (packet) => {
        if (!isData(packet)) return;
        this.meters[packet.flow.index].drops++;
        (packet.flow as Flow).delivery?.drop?.(packet);
      },
    };
  }

  private watchesSending(flows: readonly FlowSpec[]): boolean {
    return this.scenario.record !== undefined || this.atSender !== undefined ||
      flows.some((flow) =>
        completes(flow.source) && this.schemeOf(flow).options.protocol === "udp"
      );
  }

  /** Adds to `tap` the counting of packets that come straight from their sender. */
  private sendingTap(tap: Tap | undefined): Tap {
    return {
      depart: tap?.depart?.bind(tap),
      drop: tap?.drop?.bind(tap),
      arrive: (packet, nowUs) => {
        tap?.arrive?.(packet, nowUs);
        if (packet.leg > 1 || !isData(packet)) return;
        this.atSender?.(packet, false, nowUs);
        this.meters[packet.flow.index].sentBytes += packet.sizeBytes;
        (packet.flow as Flow).delivery?.send?.(packet);
      },
    };
  }

  private hop(
    spec: HopSpec,
    [side, index]: [side: Side, index: number],
    crossing: readonly FlowSpec[],
    own?: Partial<HopParts>,
  ): Hop {
    const path = ["scenario", side, index];
    const owner = spec.queue && this.catalog.queue(spec.queue.id, [...path, "queue", "id"]);
    const params = owner
      ? splitParams(owner, spec.queue!.params, [...path, "queue", "params"]).own
      : {};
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
      ...own,
    });
  }

  /** The mean rate of a hop's link over the run, from a copy that carries nothing. */
  private meanMbps(side: Side, index: number): number {
    const spec = this.scenario[side]![index];
    if (!this.meanRatesMbps.has(spec)) {
      const [clock, endUs] = [new Clock(), sToUs(this.scenario.durationS)];
      const { link } = this.hop({ link: spec.link }, [side, index], [], { clock });
      clock.runUntil(endUs);
      this.meanRatesMbps.set(spec, toMbps(link.offeredBytes(endUs), endUs));
    }
    return this.meanRatesMbps.get(spec)!;
  }

  /** How many flows or messages the source of `spec` makes a second. */
  private perS(spec: FlowSpec, index: number, options: TransportOptions): number {
    const { source } = spec;
    if (!source) return 0;
    if ("perS" in source && source.perS !== undefined) return source.perS;
    if (source.kind !== "short-flows") return 0;
    const [side, indexes] = dataRouteOf(this.scenario, spec);
    const rates = indexes.map((hop) => this.meanMbps(side, hop));
    const path = ["scenario", "flows", index, "source", "load"];
    return flowsPerS(source, options, Math.min(...rates), path);
  }

  private schemeOf(spec: FlowSpec): SplitParams & { scheme: Scheme; options: TransportOptions } {
    const path = ["scenario", "flows", this.scenario.flows.indexOf(spec)];
    const scheme = this.catalog.scheme(spec.scheme, [...path, "scheme"]);
    const params = splitParams(scheme, spec.params, [...path, "params"]);
    const options = scheme.transport?.(params.own) ?? {};
    const [tcpOnly] = options.protocol === "udp" ? Object.keys(params.host) : [];
    if (tcpOnly) refuse([...path, "params"], `${tcpOnly} applies only over TCP`);
    return { scheme, ...params, options };
  }

  private launch(spec: FlowSpec, index: number): FlowMeter {
    const { clock } = this;
    const name = `flows[${index}]`;
    const { scheme, own: params, host: windows, options } = this.schemeOf(spec);
    const { initialWindowPackets: packets, receiveWindowBytes: bytes } = windows;
    const host: Host = {
      clock,
      pool: this.pool,
      options,
      receiveWindowBytes: bytes === MAX_RECEIVE_WINDOW_BYTES ? undefined : bytes,
      initialWindow: packets
        ? { packets, onIgnored: () => this.ownFirstWindow.add(spec) }
        : undefined,
      ...this.routes.paths(spec),
    };
    const context = { random: new Random(this.seed, `${name}/controller`) };
    const startUs = sToUs(spec.startS ?? 0);
    const stopUs = sToUs(spec.stopS ?? Infinity);
    const endUs = sToUs(this.scenario.durationS);
    const { source = { kind: "backlogged" } } = spec;
    const completions = completes(source)
      ? new Completions(endUs, "sizes" in source && source.sizes !== undefined)
      : undefined;
    const log = new FlowMeter({
      rttUs: msToUs(this.propagation.of(spec).rttMs),
      packetBytes: options.packetBytes ?? MTU_BYTES,
      startUs,
      stopUs: Math.min(stopUs, endUs),
      reverse: spec.reverse === true,
      completions,
      excessUs: this.routes.excessOn(spec),
    });
    startSource(source, {
      clock,
      stream: (bytes, nextMadeUs) =>
        new (options.protocol === "udp" ? DatagramStream : Stream)(completions!, bytes, nextMadeUs),
      random: (purpose) => new Random(this.seed, `${name}/${purpose}`),
      perS: this.perS(spec, index, options),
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
        if (source.kind === "short-flows") {
          this.connections.add(sender, spec.scheme, nowUs);
          this.pool.forgetFlows();
        }
        sender.start(nowUs);
        return sender;
      },
    });
    return log;
  }
}
