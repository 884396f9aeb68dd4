/** The controls of the stretch of time that is drawn. */
import type { JSX } from "preact";
import { numberOf } from "../../pipelines/run/grammar.ts";
import { durationOf, stretchOf } from "../state.ts";
import { MIN_SPAN_S, zoomedBy } from "../zoom.ts";
import type { Props } from "./controls.tsx";
import { Slider } from "./fields.tsx";

export function Stretch({ session }: Props): JSX.Element {
  const durationS = durationOf(session.state);
  const { fromS, spanS } = stretchOf(session.state);
  const look = (key: "from" | "span") => (text: string, isLive?: boolean): void =>
    session.look(
      { [key]: numberOf(text) >= 0 && numberOf(text) <= durationS ? text : undefined },
      isLive,
    );
  const zoom = (factor: number) => (): void => session.look(zoomedBy(session.state, factor));
  return (
    <div id="stretch">
      <p class="buttons">
        <button type="button" disabled={spanS <= MIN_SPAN_S} onClick={zoom(1 / 2)}>Zoom in</button>
        <button type="button" disabled={spanS >= durationS} onClick={zoom(2)}>Zoom out</button>
      </p>
      <Slider
        label="Draw from"
        unit="s"
        value={String(Number(fromS.toFixed(3)))}
        range={{ min: 0, max: durationS - spanS, step: spanS < 1 ? 0.05 : spanS < 10 ? 0.5 : 1 }}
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
