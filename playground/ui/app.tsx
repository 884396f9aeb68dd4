/// <reference lib="dom" />
/** The page from top to bottom. */
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { numberOf } from "../../pipelines/run/grammar.ts";
import { startNamed, startsBeside } from "../starts.ts";
import { stretchOf, textOf, usesMine, withMine } from "../state.ts";
import { Chart } from "./chart.tsx";
import { Controls, KnobField, type Props } from "./controls.tsx";
import { Editor } from "./editor.tsx";
import { Slider } from "./fields.tsx";
import { Kept } from "./kept.tsx";
import { Notes, Problems } from "./messages.tsx";
import { Numbers } from "./numbers.tsx";
import { OpenedFiles } from "./opened.tsx";
import { Status } from "./status.tsx";
import { TakeAway } from "./take_away.tsx";

/** The chart takes the window's height less this, within bounds. */
const AROUND_CHART_PX = 350;
const CHART_PX = { min: 390, max: 560 };

function Starts({ session }: Props): JSX.Element {
  const current = session.state.start;
  return (
    <nav aria-label="Starting points">
      {startsBeside(current).map(({ id, name }) => (
        <button
          type="button"
          key={id}
          aria-current={id === current}
          onClick={() => session.start(id)}
        >
          {name}
        </button>
      ))}
      {current && !session.isAtStart && (
        <button
          type="button"
          class="link"
          onClick={() => session.start(current)}
        >
          Start over
        </button>
      )}
    </nav>
  );
}

function Story({ session }: Props): JSX.Element | null {
  if (session.state.start === undefined) return null;
  const { id, shows, tryThis, knobs } = startNamed(session.state.start);
  return (
    <section id="story" aria-label="What to try">
      <p>
        {shows} <b>{tryThis}</b>
      </p>
      <div>{knobs.map((knob, i) => <KnobField key={id + i} {...{ session, knob }} />)}</div>
    </section>
  );
}

function Stretch({ session }: Props): JSX.Element {
  const durationS = numberOf(textOf(session.state, "duration")) || 1;
  const { fromS, spanS } = stretchOf(session.state);
  const look = (key: "from" | "span") => (text: string, isLive?: boolean): void =>
    session.look(
      { [key]: numberOf(text) >= 0 && numberOf(text) <= durationS ? text : undefined },
      isLive,
    );
  return (
    <div id="stretch">
      <Slider
        label="Draw from"
        unit="s"
        value={String(Number(fromS.toFixed(3)))}
        range={{ min: 0, max: durationS - spanS, step: spanS < 10 ? 0.5 : 1 }}
        onText={look("from")}
      />
      <Slider
        label="Draw for"
        unit="s"
        value={String(spanS)}
        range={{ min: Math.min(1, durationS / 2), max: durationS, log: true }}
        onText={look("span")}
      />
    </div>
  );
}

function Picture({ session }: Props): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState({ widthPx: 0, heightPx: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      // In a large window the text is larger, and the chart's with it.
      const zoom = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
      const freePx = innerHeight / zoom - AROUND_CHART_PX;
      setSize({
        widthPx: Math.floor(box.current!.clientWidth / zoom),
        heightPx: Math.round(Math.max(CHART_PX.min, Math.min(CHART_PX.max, freePx))),
      });
    };
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(box.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  const { results, previous } = session;
  return (
    <div id="picture" ref={box}>
      {results && size.widthPx > 0 && <Chart {...{ results, previous }} {...size} />}
    </div>
  );
}

export function App({ session }: Props): JSX.Element {
  const [, setChanges] = useState(0);
  session.onChange = () => setChanges((count) => count + 1);
  const { results, state, isBusy, isStale, error, command } = session;
  const addMine = (): void => session.change(withMine(state));
  return (
    <>
      <header>
        <h1>ABC playground</h1>
        <p>
          In Accel-Brake Control a router marks each packet <i>accelerate</i> or{" "}
          <i>brake</i>, and the sender follows the link within one round trip.
        </p>
      </header>
      <Starts session={session} />
      <main>
        <Story session={session} />
        <Kept session={session} />
        <OpenedFiles session={session} />
        <Problems session={session} />
        <Status session={session} />
        <section
          id="results"
          class={isStale ? "card stale" : "card"}
          aria-label="Results"
          aria-busy={isBusy}
        >
          <Picture session={session} />
          <Stretch session={session} />
          {results && <Numbers {...{ session, results }} />}
          {results && <Notes results={results} />}
        </section>
        {usesMine(state)
          ? <Editor key={session.drafts.replacements} session={session} />
          : (
            <p class="invite">
              <button type="button" onClick={addMine}>Write a controller</button>{" "}
              and see it beside the others.
            </p>
          )}
        {command && !error && <TakeAway {...{ session, command }} />}
      </main>
      <Controls session={session} />
      <footer>
        Every result is simulated here, packet by packet, by abcsim. Packet delay is queuing delay
        plus the minimum RTT, and p95 its 95th percentile. ABC is by Goyal, Agarwal, Netravali,
        Alizadeh and Balakrishnan (NSDI 2020).
        {session.lab.data.areRecordings &&
          " The recordings are Mahimahi's, by Winstein, Sivaraman and Balakrishnan (GPL 3)."}{" "}
        The page uses Preact, CodeMirror, Sucrase and d3-dsv, whose licences are in its source.
      </footer>
    </>
  );
}
