/** The kinds of control. Each holds text, as it would be typed after a flag. */
import type { ComponentChildren, JSX } from "preact";
import { useId, useRef, useState } from "preact/hooks";
import type { ParamSpec } from "../../core/input/params.ts";
import { numberOf } from "../../pipelines/run/grammar.ts";
import { rounded } from "../../pipelines/tables/stats.ts";
import { type Range, rangeOf } from "../choices.ts";

/** A change `isLive` while its slider is still held. */
export type OnText = (text: string, isLive?: boolean) => void;

interface FieldProps {
  readonly label: string;
  readonly help?: string;
  /** The help is shown under the label, and not only on pointing. */
  readonly explains?: boolean;
  readonly value: string;
  readonly onText: OnText;
}

const LOG_STEPS = 200;

/** Keeps what is being typed from being overwritten when a result arrives. */
function Box(
  { value, onText, ...rest }: Pick<FieldProps, "value" | "onText"> & Record<string, unknown>,
): JSX.Element {
  const [draft, setDraft] = useState<string>();
  return (
    <input
      {...rest}
      type="text"
      spellcheck={false}
      autocapitalize="off"
      value={draft ?? value}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onBlur={() => setDraft(undefined)}
      onChange={(event) => {
        setDraft(undefined);
        onText(event.currentTarget.value.trim());
      }}
    />
  );
}

function Caption({ id, label, help, explains }: Partial<FieldProps> & { id: string }): JSX.Element {
  return <label for={id} title={help}>{label}{explains && help && <small>{help}</small>}</label>;
}

function twoDigits(value: number): number {
  return value >= 10 ? Number(value.toPrecision(2)) : Math.round(2 * value) / 2;
}

export function Slider(
  props: FieldProps & { range: Range; unit?: string; isWhole?: boolean },
): JSX.Element {
  const { label, value, onText, range, unit, isWhole } = props;
  const id = useId();
  const number = numberOf(value);
  // A typed value stretches the range, which must then stay as it is under the pointer.
  const drag = useRef<{ text?: string; max?: number; isByKey?: boolean }>({}).current;
  const { min, log } = range;
  if (drag.text === undefined) drag.max = !log && number > range.max ? number : range.max;
  const max = drag.max!;
  const place = log ? LOG_STEPS * Math.log(number / min) / Math.log(max / min) : number;
  const valueAt = (at: number): number => {
    const near = twoDigits(min * (max / min) ** (at / LOG_STEPS));
    return Math.max(min, Math.min(max, isWhole ? Math.round(near) : near));
  };
  const move = (at: number): void => {
    // Neighbouring places may round alike, and no press of a key is to be idle.
    const way = at > Math.round(place) ? 1 : -1;
    while (log && drag.isByKey && valueAt(at) === number && at > 0 && at < LOG_STEPS) at += way;
    onText(drag.text = String(rounded(log ? valueAt(at) : at)), true);
  };
  // A browser may report no change if the last value was set by the page, as rounding does.
  const release = (): void => {
    if (drag.text !== undefined) onText(drag.text);
    drag.text = undefined;
  };
  return (
    <div class="field">
      <Caption id={id} {...props} />
      <span class="amount">
        <Box value={value} onText={onText} aria-label={`${label}, as typed`} />
        {unit && <span>{unit}</span>}
      </span>
      <input
        id={id}
        type="range"
        class={Number.isNaN(number) ? "unplaced" : ""}
        min={log ? 0 : min}
        max={log ? LOG_STEPS : max}
        step={log ? 1 : range.step}
        value={Number.isFinite(place) ? place : 0}
        aria-valuetext={`${value} ${unit ?? ""}`.trim()}
        onKeyDown={() => drag.isByKey = true}
        onPointerDown={() => drag.isByKey = false}
        onInput={(event) => move(event.currentTarget.valueAsNumber)}
        onChange={release}
        onPointerUp={release}
        onKeyUp={release}
        onBlur={release}
      />
    </div>
  );
}

export function TextField(props: FieldProps & { placeholder?: string }): JSX.Element {
  const id = useId();
  const { value, onText, placeholder } = props;
  return (
    <div class="field">
      <Caption id={id} {...props} />
      <Box id={id} class="wide" value={value} onText={onText} placeholder={placeholder} />
    </div>
  );
}

export function Select(
  props: FieldProps & { children: ComponentChildren; isWide?: boolean },
): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <Caption id={id} {...props} />
      <select
        id={id}
        class={props.isWide ? "wide" : ""}
        value={props.value}
        onChange={(event) => props.onText(event.currentTarget.value)}
      >
        {props.children}
      </select>
    </div>
  );
}

function Switch(props: FieldProps): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <Caption id={id} {...props} />
      <input
        id={id}
        type="checkbox"
        role="switch"
        checked={props.value === "true"}
        onChange={(event) => props.onText(String(event.currentTarget.checked))}
      />
    </div>
  );
}

/** The control that a parameter's declaration calls for. */
export function Param(
  { spec, ...rest }: Omit<FieldProps, "help"> & { spec: ParamSpec },
): JSX.Element {
  const props = { ...rest, help: spec.about, explains: true };
  if (typeof spec.default === "number") return <Slider {...props} range={rangeOf(spec)} />;
  if (typeof spec.default === "boolean") return <Switch {...props} />;
  if (!spec.choices) return <TextField {...props} />;
  return (
    <Select {...props}>{spec.choices.map((each) => <option key={each}>{each}</option>)}</Select>
  );
}
