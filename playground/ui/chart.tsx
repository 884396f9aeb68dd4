/** The whole chart, as it is saved: the scatter, and the runs over time. */
import type { JSX } from "preact";
import { partsOf } from "../../pipelines/run/grammar.ts";
import { shownOf } from "../lines.ts";
import type { Results } from "../run/lab.ts";
import { textOf } from "../state.ts";
import { MUTED, TEXT_PX } from "./drawing.tsx";
import type { Layout } from "./layout.ts";
import { OverTime } from "./over_time.tsx";
import { Scatter } from "./scatter.tsx";

/** What the runs were on, in words. */
function captionOf({ state, files: [file] }: Results, isBrief: boolean): string {
  const link = state.rate
    ? `${state.rate} Mbit/s`
    : state.wifi
    ? `Wi-Fi ${isBrief ? partsOf(state.wifi).name : state.wifi}`
    : `${file.name}${file.group === "Synthetic stand-ins" ? " (synthetic)" : ""}`;
  return `${link}, simulated for ${textOf(state, "duration")} s`;
}

export function Chart(
  { results, previous, layout }: { results: Results; previous?: Results; layout: Layout },
): JSX.Element {
  const { widthPx, heightPx, isBeside, scatter, columns, x } = layout;
  return (
    <svg
      id="chart"
      xmlns="http://www.w3.org/2000/svg"
      role="img"
      aria-label="Utilization or throughput against delay, and the runs over time. The table below has the numbers."
      width={widthPx}
      height={heightPx}
      viewBox={`0 0 ${widthPx} ${heightPx}`}
      font-family="system-ui, 'DejaVu Sans', sans-serif"
      font-size={TEXT_PX}
    >
      <rect width="100%" height="100%" fill="white" />
      <Scatter frame={scatter} now={shownOf(results)} before={previous ? shownOf(previous) : []} />
      {columns.map((column, i) => <OverTime key={i} {...{ column, x }} />)}
      <text x="4" y={heightPx - 5} fill={MUTED} font-size={TEXT_PX - 2}>
        {captionOf(results, !isBeside)}
        {previous && isBeside && ". The previous result is drawn faintly."}
      </text>
    </svg>
  );
}
