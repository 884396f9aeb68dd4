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
  /** Lower-case letters, digits and hyphens. */
  readonly id: string;
  /** The name on charts. Default: the id. */
  readonly label?: string;
  /** One line for `abcsim schemes`. */
  readonly about?: string;
  /** The parameters that a user may set. */
  readonly params?: Specs;
  /** Called before any run. Throws an InputError for values that do not fit together. */
  check?(params: ValuesOf<Specs>, bufferPackets: number): void;
  /** Called once for each hop that has this queue. */
  queue(params: ValuesOf<Specs>, context: QueueContext): Queue;
}

/** What a user's file may hold. */
export type Definition = Scheme | Discipline;

export function isScheme(definition: Definition): definition is Scheme {
  return "controller" in definition;
}

/** Finds a scheme or a queue by its id, which is the field at `path`. */
export interface Catalog {
  scheme(id: string, path?: Path): Scheme;
  queue(id: string, path?: Path): Definition;
}

/**
 * A controller, queue or echo that keeps the fields `Own` on `this`. TypeScript cannot infer them
 * past a hook that returns one, so `probe` is left unchecked, and any other field is untyped.
 */
export type WithFields<Part, Own> =
  & Own
  & Omit<Part, "probe">
  // deno-lint-ignore no-explicit-any
  & ThisType<Own & Part & Record<string, any>>;

/** Returns its argument. It lets TypeScript infer the types of `params`, and of `this` in hooks. */
export function defineScheme<Specs extends ParamSpecs, C = unknown, Q = unknown, E = unknown>(
  scheme: Omit<Scheme<Specs>, "controller" | "queue" | "echo"> & {
    controller(params: ValuesOf<Specs>, context: FlowContext): WithFields<Controller, C>;
    queue?(params: ValuesOf<Specs>, context: QueueContext): WithFields<Queue, Q>;
    echo?(params: ValuesOf<Specs>): WithFields<Echo, E>;
  },
): Scheme<Specs> {
  return scheme;
}

/** As `defineScheme`, for a queue that any sender can run over. */
export function defineQueue<Specs extends ParamSpecs, Q = unknown>(
  discipline: Omit<Discipline<Specs>, "queue"> & {
    queue(params: ValuesOf<Specs>, context: QueueContext): WithFields<Queue, Q>;
  },
): Discipline<Specs> {
  return discipline;
}
