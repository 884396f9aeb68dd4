/** An 802.11n network as a link: the access point, its clients and their neighbours on one channel. */
import { Clock } from "../engine/clock.ts";
import { Random } from "../engine/random.ts";
import type { CapacityMeter, Link, LinkContext, Port } from "../net/link.ts";
import { type Endpoints, Packet, type Sink } from "../net/packet.ts";
import { msToUs, MTU_BYTES } from "../units.ts";
import { AccessPoint } from "./access_point.ts";
import { type BlockAck, RateEstimator } from "./estimator.ts";
import { type McsSchedule, mcsSchedule } from "./mcs.ts";
import { Medium } from "./medium.ts";
import { bitRateMbps, FULL_FRAME_BYTES, fullAmpduFrames } from "./phy.ts";
import { RECORDERS } from "./recorder.ts";
import { settingsOf, type WifiSettings, type WifiSpec } from "./spec.ts";
import { Client, Contender } from "./stations.ts";

interface Cell {
  clock: Clock;
  port: Port;
  seed: number;
  mcsAt: McsSchedule;
  settings: WifiSettings;
  onBlockAck?(blockAck: Readonly<BlockAck>): void;
}

/** An access point on a channel of its own, with the contenders. */
function buildCell(cell: Cell): { medium: Medium; accessPoint: AccessPoint } {
  const { clock, seed, settings } = cell;
  const medium = new Medium(clock, new Random(seed, "backoff"));
  for (let i = 0; i < settings.contenders; i++) {
    const random = new Random(seed, `contender ${i}`);
    new Contender(medium, clock, random, msToUs(settings.contenderIdleMs));
  }
  const accessPoint = new AccessPoint({ ...cell, medium, random: new Random(seed, "noise") });
  return { medium, accessPoint };
}

/**
 * The paper defines the link rate as what a backlogged user would get. This runs such a user, who
 * sends no ACKs, beside the real one, and returns the bytes it has had by a given time.
 */
function backloggedTwin(seed: number, mcsAt: McsSchedule, settings: WifiSettings): (
  nowUs: number,
) => number {
  const packet = new Packet();
  packet.flow = { index: 0 } as Endpoints;
  const clock = new Clock();
  const port = {
    backlogPackets: Infinity,
    take: () => packet,
    deliver(): void {},
    lose(): void {},
  };
  const { accessPoint } = buildCell({ clock, port, seed, mcsAt, settings });
  accessPoint.refill(0);
  return (nowUs) => {
    clock.runUntil(nowUs);
    return accessPoint.confirmedBytes;
  };
}

/** A meter that has nothing but a rate to go by. */
function meterOf(mbpsAt: (nowUs: number) => number): CapacityMeter {
  return { capacityBytes: (nowUs, windowUs) => mbpsAt(nowUs) * Math.min(windowUs, nowUs) / 8 };
}

/** An oracle knows the MCS to come. The contention to come is chance, so it goes by the recent. */
function oracle(estimator: RateEstimator, mcsAt: McsSchedule, aheadUs: number): CapacityMeter {
  return meterOf((nowUs) => {
    const mcs = mcsAt(nowUs + aheadUs);
    const frames = fullAmpduFrames(mcs);
    const spanUs = 8 * frames * FULL_FRAME_BYTES / bitRateMbps(mcs) + estimator.overheadUs;
    return 8 * frames * MTU_BYTES / spanUs;
  });
}

export function createWifiLink(spec: WifiSpec, context: LinkContext): Link {
  const settings = settingsOf(spec);
  // Separate streams, so that every scheme meets the same MCS walk and the same capacity.
  const seed = context.random.below(2 ** 32);
  const mcsAt = mcsSchedule(spec.mcs, settings, new Random(seed, "mcs"));
  const estimator = new RateEstimator(msToUs(settings.windowMs), settings.rateCap);
  const recorder = RECORDERS[settings.record]?.(estimator);
  const { medium, accessPoint } = buildCell({
    clock: context.clock,
    port: context.port,
    seed,
    mcsAt,
    settings,
    onBlockAck(blockAck): void {
      estimator.onBlockAck(blockAck);
      recorder?.add(blockAck);
    },
  });
  const clients = Array.from(
    { length: settings.acksOnAir ? settings.clients : 0 },
    () => new Client(medium, mcsAt, context.discard),
  );
  const carryBack: Sink = {
    accept: (ack, nowUs) => clients[ack.flow.index % clients.length].send(ack, nowUs),
  };
  const twinBytes = backloggedTwin(seed, mcsAt, settings);
  return {
    wake: (nowUs) => accessPoint.refill(nowUs),
    meter: (aheadUs) =>
      aheadUs > 0 ? oracle(estimator, mcsAt, aheadUs) : meterOf(() => estimator.estimateMbps),
    // The real user can be luckier than the twin, and what it got was evidently on offer.
    offeredBytes: (nowUs) => Math.max(twinBytes(nowUs), accessPoint.confirmedBytes),
    carryBack: settings.acksOnAir ? carryBack : undefined,
    report: recorder?.report,
  };
}
