/** Checks on users' schemes during one run, for mistakes that would otherwise pass in silence. */
import { anyObject, type Check, flag, like, optional } from "../input/check.ts";
import { refuse, unknownName } from "../input/errors.ts";
import type { Params } from "../input/params.ts";
import { ECN_VALUES, isEcn } from "../net/packet.ts";
import type { QueueContext } from "../net/queue.ts";
import type { Note } from "../metrics/result.ts";
import type { Scenario } from "../scenario/scenario.ts";
import { type Definition, isScheme, type Scheme } from "../scheme.ts";
import type { TransportOptions } from "../transport/controller.ts";
import { withHooksChecked } from "./hooks.ts";
import { QueueGuard } from "./queue_guard.ts";

const TRANSPORT_FIELDS = {
  protocol: like({ default: "tcp", choices: ["tcp", "udp"] }),
  packetBytes: like({ default: 1, min: 1 }),
  packetsPerAck: (value, path) => value === Infinity || like({ default: 2, min: 0 })(value, path),
  ecn: (value, path) => isEcn(value) || refuse(path, `must be ${ECN_VALUES}`),
  label: like({ default: 0 }),
  heedsEce: flag,
  readsAsEce: (value, path) => typeof value === "function" || refuse(path, "must be a function"),
  ecnFeedback: like({ default: "classic", choices: ["classic", "dctcp", "accurate"] }),
} satisfies Record<keyof TransportOptions, Check>;

export class UserSchemes {
  /** The same schemes, with their checks. */
  readonly checked: Definition[];
  private readonly scenario: Scenario;
  /** By their texts, so that each is given once. */
  private readonly found = new Map<string, Note>();
  private readonly guards: [id: string, guard: QueueGuard][] = [];

  constructor(schemes: readonly Definition[], scenario: Scenario) {
    this.scenario = scenario;
    this.checked = schemes.map((scheme) => this.wrap(scheme));
  }

  /** Call when the run has ended. */
  notes(): Note[] {
    for (const [id, guard] of this.guards) {
      for (const text of guard.warnings()) this.warn("suspect-field", id, text);
    }
    return [...this.found.values()];
  }

  private wrap(scheme: Definition): Definition {
    const { id } = scheme;
    const hooked = withHooksChecked(scheme, (text) => this.warn("unknown-hook", id, text));
    const queue = (params: Params, context: QueueContext): QueueGuard => {
      const guard = new QueueGuard(hooked.queue!(params, context), id);
      this.guards.push([id, guard]);
      return guard;
    };
    const transport = (params: Params): TransportOptions =>
      this.checkTransport(id, (scheme as Scheme).transport!(params) ?? {});
    return Object.create(hooked, {
      ...(scheme.queue !== undefined && { queue: { value: queue } }),
      ...(isScheme(scheme) && scheme.transport && { transport: { value: transport } }),
    });
  }

  private checkTransport(id: string, options: unknown): TransportOptions {
    const path = [`scheme "${id}": transport`];
    anyObject(options, path);
    const names = Object.keys(TRANSPORT_FIELDS);
    for (const [name, check] of Object.entries(TRANSPORT_FIELDS)) {
      optional(check)(options[name], [...path, name]);
    }
    for (const name of Object.keys(options).filter((name) => !names.includes(name))) {
      this.warn("suspect-field", id, `its transport has an ${unknownName("key", name, names)}`);
    }
    return options;
  }

  private warn(kind: Note["kind"], id: string, cause: string): void {
    const text = `"${id}": ${cause}`;
    if (this.found.has(text)) return;
    const flow = Math.max(0, this.scenario.flows.findIndex(({ scheme }) => scheme === id));
    this.found.set(text, { kind, flow, text });
  }
}
