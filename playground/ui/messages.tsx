/** What went wrong, and what a reader of the results should know. */
import type { JSX } from "preact";
import { unique } from "../../pipelines/tables/stats.ts";
import { unusedNotes } from "../../pipelines/traces/tables/unused.ts";
import type { Results } from "../run/lab.ts";
import { labelOf, type Props } from "./controls.tsx";

export function Problems({ session }: Props): JSX.Element {
  const { addressError, error, results, isStale, isBusy } = session;
  // During a run the earlier failures stay, so that the page does not jump.
  const failed = isStale && !isBusy
    ? []
    : results?.attempts.filter((attempt) => attempt.error) ?? [];
  return (
    <div role="alert" id="problems">
      {addressError && (
        <p class="error">
          <b>This link cannot be read,</b> so the page shows its first example: {addressError}
        </p>
      )}
      {error && (
        <p class="error">
          <b>This cannot be run:</b> {error}
        </p>
      )}
      {[...Map.groupBy(failed, (attempt) => attempt.error)].map(([message, own]) => (
        <p class={isStale ? "error stale" : "error"} key={message}>
          <b>
            No result for {unique(own.map(({ choice }) =>
              labelOf(choice, session)
            )).join(", ")}:
          </b>{" "}
          {message}
        </p>
      ))}
    </div>
  );
}

function readingNotes({ files, state }: Results): string[] {
  const isSet = { delay: (state.delay ?? state.rtt) !== undefined, loss: state.loss !== undefined };
  return files.flatMap(({ name, loaded }) =>
    loaded ? [`${name}: ${loaded.how}`, ...unusedNotes(loaded, isSet)] : []
  );
}

export function Notes({ results }: { results: Results }): JSX.Element {
  const notes = unique([
    ...results.files.some(({ group }) => group === "Synthetic stand-ins")
      ? [
        "This trace is a synthetic stand-in, not a recording: do not cite these numbers as the " +
        "paper's experiment. The traces command downloads the recordings.",
      ]
      : [],
    ...readingNotes(results),
    ...results.attempts.flatMap(({ outcome }) => outcome?.notes ?? []),
  ]);
  return (
    <ul id="notes">
      {notes.map((note) => <li key={note}>{note.replace(/^note: /, "")}</li>)}
    </ul>
  );
}
