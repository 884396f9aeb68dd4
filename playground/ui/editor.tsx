/// <reference lib="dom" />
/** The editor of the user's scheme. */
import { javascript } from "@codemirror/lang-javascript";
import { basicSetup, EditorView } from "codemirror";
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { formatted } from "../../pipelines/experiments/results/measures.ts";
import { usesMine } from "../state.ts";
import type { Props } from "./controls.tsx";

/** How the code fared, next to the code. */
function Verdict({ session: { results, isBusy, isStopped, isStale, drafts } }: Props): JSX.Element {
  if (drafts.isEdited) return <p class="verdict">Your edits have not run yet.</p>;
  const own = results?.attempts.find(({ choice }) =>
    usesMine({ ...results.state, scheme: choice })
  );
  if (isStale || !own) {
    return (
      <p class="verdict">{isBusy ? "Running…" : isStopped && "Stopped before it finished."}</p>
    );
  }
  if (!own.outcome) return <p class="verdict error">{own.error}</p>;
  const { label, row: { mean, competes } } = own.outcome;
  const gain = competes
    ? `${formatted("own_share", mean.own_share)}% of the bytes`
    : `${formatted("utilization", mean.utilization)}% utilization`;
  return (
    <p class="verdict">
      {label}: {gain}, at a p95 delay of {formatted("own_p95_delay_ms", mean.own_p95_delay_ms)} ms.
    </p>
  );
}

/** It shows the text that the drafts have when it is made, so give it a new key for another. */
export function Editor({ session }: Props): JSX.Element {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const { drafts } = session;
  const run = (): void => session.runCode(view.current!.state.doc.toString());

  useLayoutEffect(() => {
    view.current = new EditorView({
      parent: parent.current!,
      doc: drafts.text,
      extensions: [
        basicSetup,
        javascript({ typescript: true }),
        // No code can hide beyond the right edge.
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "The code of your scheme" }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) session.editCode(state.doc.toString());
        }),
      ],
    });
    return () => view.current!.destroy();
  }, []);

  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  };
  return (
    <details open class="card" id="editor" aria-label="Your scheme" onKeyDownCapture={onKey}>
      <summary>
        <h2>
          Your scheme <small>mine.ts; see docs/own-scheme.md</small>
        </h2>
      </summary>
      {!session.isTrusted && (
        <p class="warning">
          {drafts.isOwn && !drafts.isEdited
            ? "This code was kept from earlier, and has not run here. Read any part that came with a link first."
            : "This code came with the link, and has not run. Read all of it first."}{" "}
          It would run apart from the page, with no network.
        </p>
      )}
      <div ref={parent} />
      <p class="buttons">
        <button type="button" class="primary" onClick={run}>Run this code</button>
        <span class="hint">or Ctrl+Enter</span>
        <button type="button" onClick={() => session.saveCode(drafts.text!)}>Save this code</button>
      </p>
      {session.isTrusted && <Verdict session={session} />}
    </details>
  );
}
