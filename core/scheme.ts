/** How a congestion control scheme or a queue discipline presents itself to the simulator. */
import type { Path } from "./input/errors.ts";
import type { ParamSpecs, ValuesOf } from "./input/params.ts";
import type { Queue, QueueContext } from "./net/queue.ts";
import type { Controller, Echo, FlowContext, TransportOptions } from "./transport/controller.ts";

/** A sender's controller, with the receiver and the bottleneck queue that go with it. */
export interface Scheme<Specs extends ParamSpecs = ParamSpecs> {
  /** Lower-case letters, digits and hyphens. */
  readonly id: string;
  /** The name on charts. Default: the id. */
  readonly label?: string;
  /** One line for `abcsim schemes`. */
  readonly about?: string;
  /** The parameters that a user may set. */
  readonly params?: Specs;
  /** Called once for each flow. */
  controller(params: ValuesOf<Specs>, context: FlowContext): Controller;
  /** Default: TCP with delayed ACKs. */
  transport?(params: ValuesOf<Specs>): TransportOptions;
  /** Default: the receiver echoes each packet's `feedback` and `tag`. */
  echo?(params: ValuesOf<Specs>): Echo;
  /** Called once for each hop that runs this scheme. Default: drop-tail. */
  queue?(params: ValuesOf<Specs>, context: QueueContext): Queue;
  /** The ids of other queues that give this scheme what its own does. */
  readonly suitedQueues?: readonly string[];
}

/** A queue discipline that belongs to no one scheme. */
export interface Discipline<Specs extends ParamSpecs = ParamSpecs> {
  readonly id: string;
  readonly about?: string;
  readonly params?: Specs;
  queue(params: ValuesOf<Specs>, context: QueueContext): Queue;
}

/** Finds a scheme or a queue by its id, which is the field at `path`. */
export interface Catalog {
  scheme(id: string, path?: Path): Scheme;
  queue(id: string, path?: Path): Scheme | Discipline;
}

/** Returns its argument. It lets TypeScript infer the types of `params`. */
export function defineScheme<Specs extends ParamSpecs>(scheme: Scheme<Specs>): Scheme<Specs> {
  return scheme;
}

export function defineDiscipline<Specs extends ParamSpecs>(
  discipline: Discipline<Specs>,
): Discipline<Specs> {
  return discipline;
}
