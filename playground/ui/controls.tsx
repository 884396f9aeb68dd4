/** The controls, made from the table of settings and from what schemes and queues declare. */
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { DISCIPLINES, SCHEMES, TRAFFIC } from "../../core/catalog.ts";
import { defaultOf, type ParamSpec, type ParamSpecs } from "../../core/input/params.ts";
import { specsOf } from "../../core/scheme_params.ts";
import { TCP_PARAMS } from "../../core/transport/tcp_params.ts";
import type { FileSetting } from "../../pipelines/experiments/settings/experiment.ts";
import {
  LINK_SETTINGS,
  SETTING_NAMES,
  type SettingName,
  SETTINGS,
} from "../../pipelines/experiments/settings/table.ts";
import { OWN } from "../../pipelines/experiments/settings/values.ts";
import { halvesOf, numberOf, partsOf, splitList } from "../../pipelines/run/grammar.ts";
import { groups } from "../../pipelines/tables/stats.ts";
import { kindOf } from "../assign.ts";
import { paramOf, senderOf, settingsOf, withParam } from "../choices.ts";
import type { Declaration } from "../run/job.ts";
import { remarkOf, usualOf } from "../shown.ts";
import type { Knob } from "../starts.ts";
import { choicesOf, MINE, namesFile, NO_LINK, textOf, withoutSchemes } from "../state.ts";
import { type OnText, Param, Select, Slider, TextField } from "./fields.tsx";
import type { Session } from "./session.ts";

export interface Props {
  readonly session: Session;
}

const IN_VIEW: readonly SettingName[] = ["rtt", "buffer", "loss", "flows"];
const PLACED = [...IN_VIEW, ...LINK_SETTINGS, "scheme", "against", "queue"];
const USUAL_LINKS = { rate: "24", wifi: "1,7" };

function declarationOf(name: string, { mine }: Session): Declaration | undefined {
  if (name === MINE) return mine ?? { id: MINE, label: "Your scheme" };
  const found = [...SCHEMES, ...TRAFFIC, ...DISCIPLINES].find(({ id }) => id === name);
  return found && { ...found, params: specsOf(found) };
}

export function labelOf(choice: string, session: Session): string {
  return halvesOf(choice).map((half) => partsOf(half!).name)
    .map((name) => String(declarationOf(name, session)?.label ?? name)).join(" over ");
}

/** Without a setting, it takes files as a drop does. */
function FileButton({ session, setting }: Props & { setting?: FileSetting }): JSX.Element {
  return (
    <label class="button">
      Open {setting ? `a file as ${SETTINGS[setting].noun}` : "a trace file"}…
      <input
        type="file"
        class="unseen"
        multiple={!setting}
        onChange={({ currentTarget: input }) => {
          if (input.files?.length) session.inbox.open([...input.files], setting);
          input.value = "";
        }}
      />
    </label>
  );
}

/** The files that suit a setting, and the one that it names even if the page lacks it. */
function fileOptions(session: Session, setting: FileSetting): [value: string, JSX.Element[]] {
  const { entries } = session.lab.files;
  const named = namesFile(session.state, setting) ? session.state[setting]! : "";
  const found = session.lab.files.find(setting, named);
  const suited = entries.filter(({ kind }) => kind === kindOf(setting));
  return [found?.source ?? named, [
    ...named && !found ? [<option key={named} value={named}>{named} (missing)</option>] : [],
    ...groups(suited, ({ group }) => group).map((own) => (
      <optgroup key={own[0].group} label={own[0].group}>
        {own.map(({ source, name }) => <option key={source} value={source}>{name}</option>)}
      </optgroup>
    )),
  ]];
}

/** The text of a setting's control, and the value that it has while it is left out. */
function shownOf({ state, lab }: Session, name: SettingName): { value: string; usual: string } {
  const usual = usualOf(state, name, lab.files.delayRttMs(state));
  return { value: state[name] ?? usual, usual };
}

function SettingField({ session, name }: Props & { name: SettingName }): JSX.Element {
  const { label, help, unit, slider, bounds, isFile } = SETTINGS[name];
  const { value, usual } = shownOf(session, name);
  const onText: OnText = (text, isLive) =>
    session.change({ [name]: text === "" || text === usual ? undefined : text }, isLive);
  const props = { label, help, value, onText };
  if (isFile) {
    const [chosen, options] = fileOptions(session, name as FileSetting);
    const isFree = !namesFile(session.state, name);
    return (
      <>
        {slider && isFree && <Slider {...props} range={slider} unit={unit} />}
        <Select {...props} label={slider ? `${label} trace` : label} value={chosen} isWide>
          <option value="">None</option>
          {options}
        </Select>
        <FileButton session={session} setting={name as FileSetting} />
      </>
    );
  }
  if (!slider) return <TextField {...props} explains />;
  const shown = Number.isNaN(numberOf(value)) ? undefined : unit;
  const remark = remarkOf(session.state, name, session.lab.files.delayRttMs(session.state));
  return (
    <>
      <Slider {...props} range={slider} unit={shown} isWhole={bounds?.integer} />
      {remark && (
        <p class="hint">
          {remark}
          {session.state[name] !== undefined && (
            <button
              type="button"
              class="link"
              onClick={() => onText("")}
            >
              Reset
            </button>
          )}
        </p>
      )}
    </>
  );
}

function Link({ session }: Props): JSX.Element {
  const steady = (["rate", "wifi"] as const).find((name) => session.state[name] !== undefined);
  const [trace, options] = fileOptions(session, "trace");
  const choose = (text: string): void =>
    session.change({
      ...NO_LINK,
      ...text === "rate" || text === "wifi" ? { [text]: USUAL_LINKS[text] } : { trace: text },
    });
  return (
    <>
      <Select label="Link" value={steady ?? trace} onText={choose} isWide>
        <option value="rate">A fixed rate</option>
        <option value="wifi">Wi-Fi</option>
        {options}
      </Select>
      {steady && <SettingField session={session} name={steady} />}
      <p class="hint">
        <FileButton session={session} /> or drop files
      </p>
    </>
  );
}

function ParamField(
  { choice, name, label = name, spec, onChoice }: {
    choice: string;
    name: string;
    label?: string;
    spec: ParamSpec;
    onChoice(edit: (choice: string) => string, isLive?: boolean): void;
  },
): JSX.Element {
  const usual = String(defaultOf(spec, paramOf(choice, "variant")));
  const onText: OnText = (text, isLive) =>
    onChoice((old) => withParam(old, name, text === usual || !text ? undefined : text), isLive);
  return <Param label={label} spec={spec} value={paramOf(choice, name) ?? usual} onText={onText} />;
}

function Params(
  { choice, specs = {}, onText }: { choice: string; specs?: ParamSpecs; onText: OnText },
): JSX.Element {
  return (
    <>
      {Object.entries(specs).map(([name, spec]) => (
        <ParamField
          key={name}
          {...{ choice, name, spec }}
          onChoice={(edit, isLive) => onText(edit(choice), isLive)}
        />
      ))}
    </>
  );
}

/** What a competitor takes beside its scheme's parameters. */
function flowSpecs(session: Session): ParamSpecs {
  const durationS = numberOf(textOf(session.state, "duration")) || 1;
  const rttMs = numberOf(shownOf(session, "rtt").value) || 1;
  return {
    count: { default: 1, min: 1, integer: true, about: "flows like this one" },
    rttMs: { default: rttMs, min: 1, about: "its minimum RTT" },
    startS: { default: 0, min: 0, max: durationS, about: "when it starts" },
    stopS: { default: durationS, min: 1, max: durationS, about: "when it stops" },
  };
}

function ChoiceList({ session, name }: Props & { name: "scheme" | "against" }): JSX.Element {
  const choices = choicesOf(session.state, name);
  const isTested = name === "scheme";
  const set = (list: string[], isLive?: boolean): void =>
    session.change({ [name]: list.join(",") || undefined }, isLive);
  const remove = (index: number): void =>
    isTested
      ? session.change(withoutSchemes(session.state, [index]))
      : set(choices.toSpliced(index, 1));
  const adding = isTested ? "Add a scheme" : "Add a competing flow";
  return (
    <>
      {choices.map((choice, index) => {
        const [{ name: id }, settings] = [senderOf(choice), settingsOf(choice)];
        const declared = declarationOf(id, session);
        const label = labelOf(choice, session);
        return (
          <div class="choice" key={`${index} ${id}`}>
            <details>
              <summary>
                <b>{label}</b> <small>{settings.join(", ")}</small>
              </summary>
              {declared?.about && <p class="hint">{String(declared.about)}</p>}
              <Params
                choice={choice}
                specs={{ ...(!isTested && flowSpecs(session)), ...declared?.params }}
                onText={(text, isLive) => set(choices.with(index, text), isLive)}
              />
            </details>
            {(choices.length > 1 || !isTested) && (
              <button
                type="button"
                aria-label={`Remove ${label}`}
                onClick={() => remove(index)}
              >
                ×
              </button>
            )}
          </div>
        );
      })}
      <details class="adder">
        <summary>{adding}</summary>
        <div>
          {[...SCHEMES, ...isTested ? [] : TRAFFIC].map(({ id, label, about }) => (
            <button
              type="button"
              key={id}
              title={about}
              onClick={() => set([...choices, id])}
            >
              {label ?? id}
            </button>
          ))}
          <button type="button" onClick={() => set([...choices, MINE])}>Your own</button>
        </div>
      </details>
    </>
  );
}

/** A scheme that stands for its queue has no hosts. */
function queueSpecs({ params = {} }: Partial<Declaration> = {}): ParamSpecs {
  return Object.fromEntries(Object.entries(params).filter(([name]) => !(name in TCP_PARAMS)));
}

function Queue({ session }: Props): JSX.Element {
  const choice = splitList(textOf(session.state, "queue")).join(",");
  const { name } = partsOf(choice);
  const ids = [...DISCIPLINES, ...SCHEMES.filter(({ queue }) => queue)].map(({ id }) => id);
  const onText: OnText = (text, isLive) =>
    session.change({ queue: text === OWN ? undefined : text }, isLive);
  const declared = declarationOf(name, session);
  return (
    <>
      <Select label="Queue" help={SETTINGS.queue.help} value={name} onText={onText}>
        <option value={OWN}>Each scheme's own</option>
        {[...new Set([...ids, MINE, name])].filter((id) => id !== OWN).map((id) => (
          <option key={id}>{id}</option>
        ))}
      </Select>
      {declared?.about && <p class="hint">{String(declared.about)}</p>}
      <Params choice={choice} specs={queueSpecs(declared)} onText={onText} />
    </>
  );
}

/** Nothing, if the scheme that it belongs to has been removed. */
export function KnobField({ session, knob }: Props & { knob: Knob }): JSX.Element | null {
  if (typeof knob === "string") return <SettingField session={session} name={knob} />;
  const isOwn = (choice: string): boolean => senderOf(choice).name === knob.scheme;
  const choice = choicesOf(session.state, "scheme").find(isOwn);
  if (!choice) return null;
  const onChoice = (edit: (choice: string) => string, isLive?: boolean): void => {
    const edited = (name: "scheme" | "against"): string | undefined =>
      choicesOf(session.state, name).map((each) => isOwn(each) ? edit(each) : each).join(",") ||
      undefined;
    session.change({ scheme: edited("scheme"), against: edited("against") }, isLive);
  };
  const spec = declarationOf(knob.scheme, session)!.params![knob.param];
  return <ParamField {...{ choice, spec, onChoice }} name={knob.param} label={knob.label} />;
}

export function Controls({ session }: Props): JSX.Element {
  const field = (name: SettingName): JSX.Element => (
    <SettingField key={name} {...{ session, name }} />
  );
  // One of these that is in use changes the path, so it is not left among the hidden settings.
  const inUse = (["delay", "uplink", "reverse"] as const).filter((name) =>
    session.state[name] !== undefined
  );
  const placed = [...PLACED, ...inUse];
  // The schemes' parameters are most of the controls, and no other setting changes them.
  const schemes = useMemo(
    () => <ChoiceList session={session} name="scheme" />,
    [session.state.scheme, session.mine],
  );
  return (
    <aside id="controls" aria-label="Controls">
      <section aria-label="Schemes">
        <h2>
          Schemes <small>each in a run of its own</small>
        </h2>
        {schemes}
      </section>
      <section aria-label="Path">
        <h2>Path</h2>
        <Link session={session} />
        {[...inUse, ...IN_VIEW].map(field)}
        <Queue session={session} />
      </section>
      <section aria-label="Competing flows">
        <h2>
          Competing flows <small>in every run</small>
        </h2>
        <ChoiceList session={session} name="against" />
      </section>
      <section>
        <details>
          <summary>
            <h2>More settings</h2>
          </summary>
          {SETTING_NAMES.filter((name) => !placed.includes(name)).map(field)}
        </details>
      </section>
    </aside>
  );
}
