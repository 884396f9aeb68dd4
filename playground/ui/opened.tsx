/** What was done with each file that the user opened, and what else can be done with it. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { FileSetting } from "../../pipelines/experiments/settings/experiment.ts";
import { readingOf } from "../../pipelines/experiments/settings/read_options.ts";
import { numberOf } from "../../pipelines/run/grammar.ts";
import { unique } from "../../pipelines/tables/stats.ts";
import { kindOf } from "../assign.ts";
import type { Props } from "./controls.tsx";
import { useInView } from "./in_view.ts";
import type { Inbox, Opened } from "./inbox.ts";

interface FileProps {
  readonly inbox: Inbox;
  readonly opened: Opened;
}

const ROLES: Readonly<Record<FileSetting, string>> = {
  trace: "the link",
  uplink: "the uplink trace",
  delay: "the delay trace",
};

const HOLDINGS: Readonly<Record<Opened["holds"], string>> = {
  trace: "It holds rates; choose what they are for.",
  delay: "It holds delays; choose whether to use them.",
  both: "It holds rates and delays; choose which to use.",
  either: "Its numbers could be rates or delays; which are they?",
  neither: "",
};

const rolesOf = (settings: readonly FileSetting[]): string =>
  settings.map((setting) => ROLES[setting]).join(" and ");

/** The readers ask for flags, so the boxes are named as those are. */
function ReadAgain({ inbox, opened, setting }: FileProps & { setting: FileSetting }): JSX.Element {
  const { options, refusal } = opened.reads[kindOf(setting)]!;
  const [texts, setTexts] = useState<Record<string, string>>(
    Object.fromEntries(Object.entries(options).map(([key, value]) => [key, `${value}`])),
  );
  const read = (): void => {
    const given = readingOf(setting).filter(({ option }) => texts[option]?.trim());
    const reading = given
      .map(({ option, bounds }) => [option, (bounds ? numberOf : String)(texts[option].trim())]);
    inbox.use(opened, [setting], Object.fromEntries(reading));
  };
  return (
    <div class="again">
      <p>It was not read as {ROLES[setting]}. {refusal}</p>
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
      </p>
    </div>
  );
}

/** The uses that a file could be put to, beyond those that it has. */
function offersOf(
  { holds, reads, refusedAs }: Opened,
  uses: readonly FileSetting[],
): FileSetting[][] {
  const isIdle = uses.length === 0;
  const isDelay = holds === "delay" && reads.delay?.loaded;
  const offers: [FileSetting[], boolean][] = [
    [["trace", "delay"], isIdle && holds === "both"],
    [["trace"], isIdle ? !isDelay : holds === "both"],
    [["uplink"], isIdle && !isDelay],
    [["delay"], isIdle || holds === "both" || holds === "either"],
  ];
  const isNew = (setting: FileSetting): boolean => !uses.includes(setting) && setting !== refusedAs;
  return offers.filter(([settings, suits]) => suits && settings.every(isNew))
    .map(([settings]) => settings);
}

function FileStatus({ inbox, opened }: FileProps): JSX.Element {
  const { name, holds, reads, refusedAs } = opened;
  const uses = inbox.usesOf(opened);
  const spare = holds === "both" && uses.length === 1 && (uses[0] === "delay" ? "rates" : "delays");
  const isUnread = holds !== "either" && !Object.values(reads).some(({ loaded }) => loaded);
  const unused = isUnread || refusedAs ? "is not used." : `is not used. ${HOLDINGS[holds]}`;
  const refusals = isUnread && !refusedAs
    ? unique(Object.values(reads).map(({ refusal }) => refusal))
    : [];
  const isFailed = refusedAs !== undefined || refusals.length > 0;
  return (
    <li class={isFailed ? "error" : uses.length > 0 ? "done" : "warning"}>
      <p class="buttons">
        <span>
          <b>{name}</b> {uses.length > 0 ? `is used as ${rolesOf(uses)}.` : unused}
          {spare && ` Its ${spare} are not used.`}
        </span>
        {offersOf(opened, uses).map((settings) => (
          <button
            type="button"
            key={String(settings)}
            onClick={() => inbox.use(opened, settings)}
          >
            Use as {rolesOf(settings)}
          </button>
        ))}
      </p>
      {refusals.map((text, i) => (
        <p key={text}>
          It was not read{refusals.length > 1 && [" as rates", " as delays"][i]}. {text}
        </p>
      ))}
      {refusedAs && <ReadAgain key={refusedAs} {...{ inbox, opened }} setting={refusedAs} />}
    </li>
  );
}

export function OpenedFiles({ session: { inbox, state } }: Props): JSX.Element {
  const { opened, reading } = inbox;
  const uses = opened.flatMap((each) => inbox.usesOf(each));
  const hasOlderDelay = state.delay && uses.includes("trace") && !uses.includes("delay");
  return (
    <div id="files" role="status" ref={useInView(opened.length)}>
      <ul>{opened.map((each, i) => <FileStatus key={i} inbox={inbox} opened={each} />)}</ul>
      {hasOlderDelay && <p class="warning">The delay trace is still {state.delay}.</p>}
      {reading !== undefined && <p class="warning">Reading {reading}…</p>}
      {opened.length > 0 && (
        <button type="button" class="link" onClick={() => inbox.dismiss()}>Dismiss</button>
      )}
    </div>
  );
}
