/** The built-in controllers and queues, for a user's scheme to build on. */
import { catalogWith } from "./catalog.ts";
import { type Params, resolveParams } from "./input/params.ts";
import { DropTail, type Queue, type QueueContext } from "./net/queue.ts";
import { trusted } from "./network/hooks.ts";
import type { Scheme } from "./scheme.ts";
import type { Controller, FlowContext } from "./transport/controller.ts";

const CATALOG = catalogWith([]);

/** A built-in scheme. Spread it into your own to take over its parameters, transport and queue. */
export function builtInScheme(id: string): Scheme {
  const scheme = CATALOG.scheme(id);
  return {
    ...scheme,
    controller: (params, context) => trusted(scheme.controller(params, context)),
    ...(scheme.queue && { queue: (params, context) => trusted(scheme.queue!(params, context)) }),
  };
}

/** A new controller of a built-in scheme. Parameters that are left out have their defaults. */
export function builtInController(id: string, context: FlowContext, params?: Params): Controller {
  const scheme = builtInScheme(id);
  return scheme.controller(resolveParams(scheme.params, params, [id]), context);
}

/** A new built-in queue, or that of a built-in scheme. It enforces the buffer of `context`. */
export function builtInQueue(id: string, context: QueueContext, params?: Params): Queue {
  const owner = CATALOG.queue(id);
  const values = resolveParams(owner.params, params, [id]);
  return owner.queue ? trusted(owner.queue(values, context)) : new DropTail(context);
}
