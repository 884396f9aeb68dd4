/// <reference lib="dom" />
/** The starting points, and the text and the controls of the one that is chosen. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Start, startNamed, startsBeside } from "../starts.ts";
import { KnobField, type Props } from "./controls.tsx";

export function Starts({ session }: Props): JSX.Element {
  const current = session.state.start;
  return (
    <nav aria-label="Starting points">
      {startsBeside(current).map(({ id, name }) => (
        <button
          type="button"
          key={id}
          aria-current={id === current && session.isAtStart}
          onClick={() => session.start(id)}
        >
          {name}
        </button>
      ))}
    </nav>
  );
}

/** What replaces the text keeps its height, so that no control moves from under the pointer. */
function Text({ session, start }: Props & { start: Start }): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const heightPx = useRef(0);
  const { isAtStart, lab: { files } } = session;
  useLayoutEffect(() => {
    if (isAtStart) heightPx.current = box.current!.getBoundingClientRect().height;
  });
  const isOnOwnTrace = files.find("trace", session.state.trace ?? "")?.group === "Your files";
  return (
    <div class="text" ref={box} style={{ minHeight: isAtStart ? 0 : heightPx.current }}>
      {isAtStart
        ? (
          <p>
            {start.shows} <b>{start.tryThis}</b>{" "}
            {isOnOwnTrace && <i>This was written for an LTE trace, and may not hold on yours.</i>}
          </p>
        )
        : (
          <p>
            You have changed the set-up.{" "}
            <button type="button" onClick={() => session.start(start.id)}>
              Back to “{start.name}”
            </button>
          </p>
        )}
    </div>
  );
}

export function Story({ session }: Props): JSX.Element | null {
  if (session.state.start === undefined) return null;
  const start = startNamed(session.state.start);
  return (
    <section
      id="story"
      key={start.id}
      class={session.isAtStart ? "" : "changed"}
      aria-label="What to try"
    >
      <Text {...{ session, start }} />
      <div>{start.knobs.map((knob, i) => <KnobField key={i} {...{ session, knob }} />)}</div>
    </section>
  );
}
