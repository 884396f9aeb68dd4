/// <reference lib="dom" />
/** The page from top to bottom. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { usesMine, withMine } from "../state.ts";
import { Controls, type Props } from "./controls.tsx";
import { Editor } from "./editor.tsx";
import { Kept } from "./kept.tsx";
import { Notes, Problems, Warnings } from "./messages.tsx";
import { Numbers } from "./numbers.tsx";
import { OpenedFiles } from "./opened.tsx";
import { Picture } from "./picture.tsx";
import { Status } from "./status.tsx";
import { Starts, Story } from "./story.tsx";
import { Stretch } from "./stretch.tsx";
import { TakeAway } from "./take_away.tsx";

export function App({ session }: Props): JSX.Element {
  const [, setChanges] = useState(0);
  session.onChange = () => setChanges((count) => count + 1);
  const { results, state, isBusy, isStale, error, command } = session;
  const addMine = (): void => {
    session.change(withMine(state));
    document.querySelector("#warnings, #results")!.scrollIntoView();
  };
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
        {results && <Warnings {...{ session, results }} />}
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
        {!usesMine(state) && (
          <p class="invite">
            <button type="button" onClick={addMine}>Write a controller</button>{" "}
            and see it beside the others.
          </p>
        )}
        {command && !error && <TakeAway {...{ session, command }} />}
      </main>
      <div id="side">
        {usesMine(state) && <Editor key={session.drafts.replacements} session={session} />}
        <Controls session={session} />
      </div>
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
