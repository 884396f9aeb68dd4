/** Hand-driven pieces, for testing a queue or a controller without a network. */
import { Random } from "../../core/engine/random.ts";
import { resolveParams } from "../../core/input/params.ts";
import { Fifo } from "../../core/net/fifo.ts";
import { Packet } from "../../core/net/packet.ts";
import { Status } from "../../core/transport/controller.ts";

export const packet = (fields = {}) => Object.assign(new Packet(), fields);
export const status = (fields = {}) => Object.assign(new Status(), fields);

/** The queue of a scheme or discipline in front of a link of `mbps`, and the packets it dropped. */
export function queueOf(owner, params = {}, { mbps = 12, bufferPackets = 1000, meter } = {}) {
  const dropped = [];
  const queue = owner.queue(resolveParams(owner.params, params), {
    bufferPackets,
    pathRttUs: 100_000,
    random: new Random(1),
    drop: (lost) => dropped.push(lost),
    fifo: () => new Fifo(),
    meter: () => meter ?? { capacityBytes: (_nowUs, windowUs) => mbps * windowUs / 8 },
  });
  return { queue, dropped };
}

export function controllerOf(scheme, params = {}) {
  const values = resolveParams(scheme.params, params);
  return scheme.controller(values, { random: new Random(1) });
}
