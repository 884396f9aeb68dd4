/** What went wrong, and what a reader of the results should know. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { readingOf } from "../../pipelines/experiments/settings/read_options.ts";
import { numberOf } from "../../pipelines/run/grammar.ts";
import { unique } from "../../pipelines/tables/stats.ts";
import type { Results } from "../run/lab.ts";
import { labelOf, type Props } from "./controls.tsx";
import type { Refused } from "./session.ts";

/** The readers ask for flags, so the boxes are named as those are. */
function ReadAgain({ session, refused }: Props & { refused: Refused }): JSX.Element {
  const { setting, file, message } = refused;
  const [texts, setTexts] = useState<Record<string, string>>(
    Object.fromEntries(Object.entries(refused.reading).map(([key, value]) => [key, `${value}`])),
  );
  const read = (): void => {
    const given = readingOf(setting).filter(({ option }) => texts[option]?.trim());
    const reading = given
      .map(({ option, bounds }) => [option, (bounds ? numberOf : String)(texts[option].trim())]);
    session.open(setting, file, Object.fromEntries(reading));
  };
  return (
    <div class="error">
      <p>
        <b>The file was not read.</b> {message}
      </p>
      <p
        class="buttons"
        onKeyDown={({ key, target }) =>
          key === "Enter" && target instanceof HTMLInputElement && read()}
      >
        {readingOf(setting).map(({ flag, option, help }) => (
          <label key={flag} title={help}>
            --{flag}{" "}
            <input
              type="text"
              size={7}
              value={texts[option] ?? ""}
              onInput={(event) => setTexts({ ...texts, [option]: event.currentTarget.value })}
            />
          </label>
        ))}
        <button type="button" onClick={read}>Read again</button>
        <button type="button" onClick={() => session.dismiss()}>Dismiss</button>
      </p>
    </div>
  );
}

export function Problems({ session }: Props): JSX.Element {
  const { addressError, error, refused, results, opening, isStale, isBusy } = session;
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
      {opening && <p class="warning">Reading {opening}…</p>}
      {refused && <ReadAgain {...{ session, refused }} />}
      {[...Map.groupBy(failed, (attempt) => attempt.error)].map(([message, own]) => (
        <p class="error" key={message}>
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

export function Notes({ results }: { results: Results }): JSX.Element {
  const notes = unique([
    ...results.files.some(({ group }) => group === "Synthetic stand-ins")
      ? [
        "This trace is a synthetic stand-in, not a recording: do not cite these numbers as the " +
        "paper's experiment. The traces command downloads the recordings.",
      ]
      : [],
    ...results.files.flatMap(({ notes }) => notes),
    ...results.attempts.flatMap(({ outcome }) => outcome?.notes ?? []),
  ]);
  return (
    <ul id="notes">
      {notes.map((note) => <li key={note}>{note.replace(/^note: /, "")}</li>)}
    </ul>
  );
}
