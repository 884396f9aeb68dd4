/** Checks what a user's code offers as a scheme or a queue. */
import { unknownName } from "../../core/input/errors.ts";
import { allows } from "../../core/input/params.ts";
import { type Definition, type Discipline, isScheme, type Scheme } from "../../core/scheme.ts";

const FUNCTIONS = ["controller", "transport", "echo", "queue", "check"] as const;
/** The compiler holds this to the type, so that no scheme which type-checks has a stray key. */
const KEYS = Object.keys(
  {
    id: 0,
    label: 0,
    about: 0,
    params: 0,
    controller: 0,
    transport: 0,
    echo: 0,
    queue: 0,
    suitedQueues: 0,
  } satisfies Record<keyof Scheme, 0>,
);
const QUEUE_KEYS = Object.keys(
  { id: 0, label: 0, about: 0, params: 0, check: 0, queue: 0 } satisfies Record<
    keyof Discipline,
    0
  >,
);

/** What is wrong with a scheme or a queue, if anything. */
export function flawOf(definition: Definition): string | undefined {
  if (typeof definition !== "object" || definition === null) {
    return "its default export must be a scheme: an object with `id` and `controller`, " +
      "or with `id` and `queue`";
  }
  const scheme = definition as Scheme & Discipline;
  const keys = Object.keys(scheme);
  const isQueue = !isScheme(definition) && "queue" in scheme &&
    keys.every((key) => QUEUE_KEYS.includes(key));
  const stray = !isQueue && keys.find((key) => !KEYS.includes(key));
  if (stray) return unknownName("key", stray, KEYS);
  if (
    typeof scheme.id !== "string" || !/^[a-z][a-z0-9-]*$/.test(scheme.id) || scheme.id === "all"
  ) {
    return "`id` must be lower-case letters, digits and hyphens, and not `all`";
  }
  if (typeof (scheme.label ?? "") !== "string") return "`label` must be text";
  const { suitedQueues = [] } = scheme;
  if (!Array.isArray(suitedQueues) || suitedQueues.some((id) => typeof id !== "string")) {
    return '`suitedQueues` must be a list of ids, as in ["codel"]';
  }
  const broken = FUNCTIONS.find((name) =>
    typeof scheme[name] !== "function" &&
    (name === (isQueue ? "queue" : "controller") || scheme[name] !== undefined)
  );
  if (broken) return `\`${broken}\` must be a function`;
  for (const [name, spec] of Object.entries(scheme.params ?? {})) {
    const typed = ["number", "boolean", "string"].includes(typeof spec?.default);
    if (
      !typed ||
      ![spec.default, ...Object.values(spec.variantDefaults ?? {})].every((value) =>
        allows(spec, value)
      )
    ) {
      return `parameter ${name} needs a valid default, as in \`${name}: { default: 1 }\``;
    }
  }
  return undefined;
}
