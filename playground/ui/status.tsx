/// <reference lib="dom" />
/** How far the runs are, the way to stop them, and whose results are in view meanwhile. */
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Props } from "./controls.tsx";

const POLL_MS = 200;

/** It polls, so that a worker's many reports do not redraw the page. */
function Progress({ session }: Props): JSX.Element {
  const [, setPercent] = useState(0);
  const percent = (): number => Math.floor(1000 * session.lab.progress) / 10;
  useEffect(() => {
    const timer = setInterval(() => setPercent(percent()), POLL_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <>
      <progress max={100} value={percent()} aria-label="Share of the simulated time that is done" />
      <span class="percent">{percent().toFixed(1)}%</span>
    </>
  );
}

function caveatOf({ results, isStale }: Props["session"]): string {
  if (!results) return "";
  return isStale ? "The faded result is of earlier settings." : "Only finished schemes are shown.";
}

export function Status({ session }: Props): JSX.Element {
  const { isBusy, isStopped } = session;
  return (
    <div id="status" class={isBusy ? "busy" : isStopped ? "stopped" : ""}>
      {(isBusy || isStopped) && (
        <p>
          <b role="status">{isBusy ? "Simulating…" : "Stopped."}</b>
          {isBusy && <Progress session={session} />}
          <button key="act" type="button" onClick={() => isBusy ? session.stop() : session.run()}>
            {isBusy ? "Stop" : "Run again"}
          </button>
          <span>{caveatOf(session)}</span>
        </p>
      )}
    </div>
  );
}
