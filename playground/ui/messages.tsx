/** What went wrong, and what a reader of the results should know. */
import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import { unique } from "../../pipelines/tables/stats.ts";
import { capitalized } from "../../pipelines/tables/words.ts";
import type { Results } from "../run/lab.ts";
import { infosOf, remedied, type Warning, warningsOf } from "../warnings.ts";
import { labelOf, type Props } from "./controls.tsx";
import { useInView } from "./in_view.ts";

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

/** A text that begins with a plain word gets a capital. An id or a file's name stays as it is. */
function sentenceOf(text: string): string {
  return `${text.replace(/^(all|and|the|its|packets) /, capitalized)}.`;
}

function WarningBox({ session, warning }: Props & { warning: Warning }): JSX.Element {
  const { evidence, texts, remedy } = warning;
  const cure = remedy && remedied(session.state, warning);
  return (
    <div class="warning">
      <p>
        {evidence && <b>{`${evidence} `}</b>}
        {texts.map(sentenceOf).join(" ")}
      </p>
      {cure && (
        <button
          type="button"
          class="primary"
          disabled={session.isStale}
          onClick={() => session.change(cure.state)}
        >
          {cure.label}
        </button>
      )}
    </div>
  );
}

/** They stand above the chart, and fade with it. */
export function Warnings({ session, results }: Props & { results: Results }): JSX.Element {
  const warnings = warningsOf(results);
  // The page must not scroll from under a slider that is held.
  const seen = useRef(0);
  if (!session.isHeld) seen.current = warnings.filter(({ choices }) => choices.length > 0).length;
  return (
    <div
      id="warnings"
      role="status"
      class={session.isStale ? "stale" : ""}
      ref={useInView(seen.current)}
    >
      {warnings.map((warning, i) => <WarningBox key={i} {...{ session, warning }} />)}
    </div>
  );
}

export function Notes({ results }: { results: Results }): JSX.Element {
  return <ul id="notes">{infosOf(results).map((text) => <li key={text}>{text}</li>)}</ul>;
}
