/** All the parameters that a scheme or a queue takes. */
import type { Path } from "./input/errors.ts";
import { type Params, type ParamSpecs, resolveParams } from "./input/params.ts";
import { type Definition, isScheme, type Scheme } from "./scheme.ts";
import { TCP_PARAMS } from "./transport/tcp_params.ts";

/** Those of the hosts' parameters that the scheme takes. One that it declares itself is its own. */
function hostSpecs({ params: own = {} }: Scheme): ParamSpecs {
  return Object.fromEntries(Object.entries(TCP_PARAMS).filter(([name]) => !(name in own)));
}

/** A `transport` that throws is reported by the run, with its line. */
function usesTcp(scheme: Scheme): boolean {
  try {
    return scheme.transport?.(resolveParams(scheme.params)).protocol !== "udp";
  } catch {
    return true;
  }
}

/** What it declares, and for a TCP scheme the two windows. */
export function specsOf(definition: Definition): ParamSpecs {
  const isTcp = isScheme(definition) && usesTcp(definition);
  return { ...definition.params, ...(isTcp && hostSpecs(definition)) };
}

export interface SplitParams {
  /** The values of what the scheme or queue declares, with the defaults filled in. */
  readonly own: Params;
  /** Only those that were given. */
  readonly host: { readonly initialWindowPackets?: number; readonly receiveWindowBytes?: number };
}

/** Checks `given`, which is the field at `path`. */
export function splitParams(
  definition: Definition,
  given: Params = {},
  path: Path = [],
): SplitParams {
  const values = Object.entries(resolveParams(specsOf(definition), given, path));
  const isOwn = (name: string): boolean => Object.hasOwn(definition.params ?? {}, name);
  return {
    own: Object.fromEntries(values.filter(([name]) => isOwn(name))),
    host: Object.fromEntries(values.filter(([name]) => !isOwn(name) && name in given)),
  };
}
