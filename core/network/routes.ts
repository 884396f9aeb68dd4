/** Joins hops into the paths of flows, with the delays and disturbances that lie between them. */
import type { Clock } from "../engine/clock.ts";
import { Random } from "../engine/random.ts";
import type { MeterParts } from "../metrics/flow_meter.ts";
import { DelayLine } from "../net/delay_line.ts";
import { type DelayAt, excessOf, Reorderer, VaryingLine } from "../net/disturbances.ts";
import type { Hop } from "../net/hop.ts";
import { OpenLink } from "../net/open_link.ts";
import { forward, type Packet, type Sink } from "../net/packet.ts";
import { dataRouteOf, type Propagation, routeOf } from "../scenario/rtt.ts";
import { DEFAULTS, type FlowSpec, type Scenario } from "../scenario/scenario.ts";
import type { Host } from "../transport/sender.ts";
import { msToUs } from "../units.ts";
import { EchoShield } from "./echo_shield.ts";

class DataEnd implements Sink {
  accept(packet: Packet, nowUs: number): void {
    packet.flow.receiveData(packet, nowUs);
  }
}

class AckEnd implements Sink {
  accept(ack: Packet, nowUs: number): void {
    ack.flow.receiveAck(ack, nowUs);
  }
}

/** What lies between a hop's link and the next hop, other than a fixed delay. */
interface Stretch {
  sinks: Sink[];
  /** The varying delay that a data hop puts on the ACKs' way back. */
  back?: { line: Sink; excessAt: DelayAt };
}

export interface RouteParts {
  propagation: Propagation;
  hops: readonly Hop[];
  /** One open link may stand for them. */
  ackHops: readonly Hop[] | OpenLink;
  /** Sees each ACK as it reaches its sender. */
  onAck?(ack: Packet, nowUs: number): void;
}

export class Routes {
  declare private readonly scenario: Scenario;
  declare private readonly clock: Clock;
  declare private readonly parts: RouteParts;
  declare private readonly seed: number;
  declare private readonly shield: EchoShield | undefined;
  /** Paths share the line of each delay, so that the heap stays small with many flows. */
  private readonly lines = new Map<number, DelayLine>();
  private readonly ackLines = new Map<number, DelayLine>();
  private readonly stretches = new Map<string, Stretch>();

  constructor(scenario: Scenario, clock: Clock, parts: RouteParts) {
    this.scenario = scenario;
    this.clock = clock;
    this.parts = parts;
    this.seed = scenario.seed ?? DEFAULTS.seed;
    this.shield = scenario.flows.some((flow) => flow.reverse) ? new EchoShield() : undefined;
  }

  private delay(delayMs: number, link?: OpenLink): Sink[] {
    const delayUs = msToUs(delayMs);
    if (delayUs <= 0) return [];
    const lines = link ? this.ackLines : this.lines;
    if (!lines.has(delayUs)) lines.set(delayUs, new DelayLine(this.clock, delayUs, link));
    return [lines.get(delayUs)!];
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
  private leg(hop: Hop, side: "hops" | "ackHops", index: number): Sink[] {
    return [
      hop,
      ...this.stretch(side, index).sinks,
      ...this.delay(this.parts.propagation.afterMs(this.scenario[side]![index])),
    ];
  }

  /** The ACKs' way counts with the delay that it has when the packet arrives. */
  excessOn(spec: FlowSpec): MeterParts["excessUs"] {
    const { scenario, parts: { propagation } } = this;
    const route = routeOf(scenario, spec);
    const [side, crossed] = dataRouteOf(scenario, spec);
    const returnExcess = route.flatMap((index) => this.stretch("hops", index).back?.excessAt ?? []);
    const isUndisturbed = crossed.every((index) => this.stretch(side, index).sinks.length === 0);
    if (isUndisturbed && returnExcess.length === 0) return undefined;
    const minUs = crossed.reduce(
      (us, index) => us + msToUs(propagation.afterMs(scenario[side]![index])),
      msToUs(propagation.of(spec).backMs),
    );
    return (packet, nowUs) => {
      let us = nowUs - packet.sentUs - packet.queuedUs - minUs;
      for (let i = 0; i < returnExcess.length; i++) us += returnExcess[i](nowUs);
      return us;
    };
  }

  paths(spec: FlowSpec): Pick<Host, "dataPath" | "ackPath"> {
    const route = routeOf(this.scenario, spec);
    const { hops, ackHops, onAck, propagation } = this.parts;
    const { spareMs, backMs } = propagation.of(spec);
    const watchAck = (ack: Packet, nowUs: number): void => {
      onAck!(ack, nowUs);
      forward(ack, nowUs);
    };
    const openLink = ackHops instanceof OpenLink ? ackHops : undefined;
    const downlink = route.flatMap((i) => this.leg(hops[i], "hops", i));
    const returnDelays = route.toReversed().flatMap((i) =>
      [this.stretch("hops", i).back?.line ?? [], hops[i].link.carryBack ?? []].flat()
    );
    const uplink = ackHops instanceof OpenLink
      ? []
      : ackHops.flatMap((hop, i) => this.leg(hop, "ackHops", i));
    // Data begins at a hop, where its sending is counted.
    const [data, acks] = spec.reverse
      ? [[...uplink, ...returnDelays], downlink]
      : [downlink, [...returnDelays, ...uplink]];
    return {
      dataPath: [...data, ...this.delay(backMs), new DataEnd()],
      ackPath: [
        ...this.shield?.around(acks) ?? acks,
        ...this.delay(spareMs, openLink),
        ...onAck ? [{ accept: watchAck }] : [],
        new AckEnd(),
      ],
    };
  }
}
