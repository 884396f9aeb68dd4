/** What a reader of the results should know, and the state that each remedy leads to. */
import { SCHEMES } from "../core/catalog.ts";
import type { Scheme } from "../core/scheme.ts";
import { formatted } from "../pipelines/experiments/results/measures.ts";
import type { Notice } from "../pipelines/experiments/results/notes.ts";
import { isAbc, type Remedy } from "../pipelines/experiments/results/remedies.ts";
import { OWN } from "../pipelines/experiments/settings/values.ts";
import { partsOf } from "../pipelines/run/grammar.ts";
import { groups, sum, unique } from "../pipelines/tables/stats.ts";
import { unusedNotes } from "../pipelines/traces/tables/unused.ts";
import { withParam } from "./choices.ts";
import type { Outcome } from "./run/job.ts";
import type { Results } from "./run/lab.ts";
import { choicesOf, type State, withoutSchemes } from "./state.ts";

/** Notices that have one remedy, or a single notice. */
export interface Warning {
  /** What the run measured of the harm. */
  readonly evidence?: string;
  readonly texts: readonly string[];
  readonly remedy?: Remedy;
  /** The schemes whose runs it is about. Empty if it is about a file. */
  readonly choices: readonly string[];
}

type Found = Notice & { readonly choice?: string; readonly outcome?: Outcome };

function noticesOf({ attempts }: Results): Found[] {
  return attempts.flatMap(({ choice, outcome }) =>
    outcome?.notices.map((notice) => ({ ...notice, choice, outcome })) ?? []
  );
}

function fileNotices({ files, state }: Results): Notice[] {
  const isSet = { delay: (state.delay ?? state.rtt) !== undefined, loss: state.loss !== undefined };
  const unused = files.flatMap(({ loaded }) => loaded ? unusedNotes(loaded, isSet) : []);
  const synthetic = files.filter(({ group }) => group === "Synthetic stand-ins");
  return [
    ...unused.map((text): Notice => ({ level: "note", text })),
    ...synthetic.map(({ name, source, recordedSource }): Notice => ({
      level: "note",
      text: `${name} is synthetic, not a recording: do not cite these numbers as the paper's` +
        (recordedSource ? "" : ". The traces command downloads the recordings"),
      remedy: recordedSource === undefined ? undefined : {
        label: "Use the recording",
        settings: Object.fromEntries(
          (["trace", "uplink"] as const).filter((setting) => state[setting] === source)
            .map((setting) => [setting, recordedSource]),
        ),
      },
    })),
  ];
}

function evidenceOf(alike: readonly Found[]): string | undefined {
  const percents = alike.filter(({ starvesAbc }) => starvesAbc).map(({ outcome }) => {
    const own = outcome!.row.flows.filter(({ scheme }) => isAbc({ scheme: partsOf(scheme).name }));
    return `${formatted("share", sum(own.map(({ mean }) => mean.share!)))}%`;
  });
  if (percents.length === 0) return undefined;
  return `ABC gets ${unique(percents).join(" and ")} of the bytes.`;
}

/** All that changes how the results should be read. */
export function warningsOf(results: Results): Warning[] {
  const found: Found[] = [...noticesOf(results), ...fileNotices(results)];
  const serious = found.filter(({ level }) => level !== "info");
  return groups(serious, ({ remedy, text }) => JSON.stringify(remedy ?? text)).map((alike) => ({
    evidence: evidenceOf(alike),
    texts: unique(alike.map(({ text }) => text)),
    remedy: alike[0].remedy,
    choices: unique(alike.flatMap(({ choice }) => choice ?? [])),
  }));
}

/** How the settings and the files were taken. */
export function infosOf(results: Results): string[] {
  return unique([
    ...results.files.flatMap(({ name, loaded }) => loaded ? [`${name}: ${loaded.how}`] : []),
    ...noticesOf(results).filter(({ level }) => level === "info").map(({ text }) => text),
  ]);
}

function needsOtherQueue({ id, queue, suitedQueues = [] }: Scheme, queueId: string): boolean {
  return queue !== undefined && ![id, ...suitedQueues].includes(queueId);
}

/**
 * The state after a warning's remedy, and what its button says. All runs have the queue that is
 * named, so a remedy that first names one also removes the schemes that need another.
 */
export function remedied(
  state: State,
  { remedy, choices }: Warning,
): { label: string; state: State } {
  const { label, settings = {}, params = {} } = remedy!;
  const edited = (choice: string): string =>
    Object.entries(choices.includes(choice) ? params : {})
      .reduce((text, [name, value]) => withParam(text, name, String(value)), choice);
  const next: State = {
    ...state,
    scheme: choicesOf(state, "scheme").map(edited).join(","),
    ...settings,
    ...(settings.queue === OWN && { queue: undefined }),
  };
  if (next.queue === undefined || choicesOf(state, "queue").length > 0) {
    return { label, state: next };
  }
  const displaced = choicesOf(next, "scheme").flatMap((choice, index) => {
    const scheme = SCHEMES.find(({ id }) => id === partsOf(choice).name);
    return scheme && needsOtherQueue(scheme, partsOf(next.queue!).name) ? [{ scheme, index }] : [];
  });
  const names = unique(displaced.map(({ scheme }) => scheme.label)).join(", ");
  return {
    label: names ? `${label}, and remove ${names}` : label,
    state: withoutSchemes(next, displaced.map(({ index }) => index)),
  };
}
