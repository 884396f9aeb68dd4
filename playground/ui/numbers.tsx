/** The tables of results, with the figures that `sim` prints. */
import type { JSX } from "preact";
import type { Style } from "../../pipelines/charts/style.ts";
import { MAX_FLOWS } from "../../pipelines/experiments/plots/run.ts";
import {
  formatted,
  MEASURE_NAMES,
  type MeasureName,
  MEASURES,
  type Measures,
  OWN_MEASURES,
  shownIn,
} from "../../pipelines/experiments/results/measures.ts";
import { unique } from "../../pipelines/tables/stats.ts";
import { capitalized } from "../../pipelines/tables/words.ts";
import { settingsOf } from "../choices.ts";
import { type Shown, shownOf } from "../lines.ts";
import type { Results } from "../run/lab.ts";
import { hiddenOf } from "../state.ts";
import type { Props } from "./controls.tsx";
import { Mark } from "./drawing.tsx";

/** On a narrow screen, only the first columns are in view. */
const ORDER = unique<MeasureName>([
  ...["share", "jain_index", "utilization", "p95_delay_ms"] as const,
  ...MEASURE_NAMES,
]);

/** Whether a scheme's row has this measure for all the flows of its run. */
function isTotal(name: MeasureName): boolean {
  return MEASURES[name].ofRun !== undefined && !MEASURES[name].isOwn;
}

function Swatch({ style }: { style: Style }): JSX.Element {
  return (
    <svg width="20" height="20" aria-hidden="true">
      <Mark style={style} x={10} y={10} />
    </svg>
  );
}

export function Numbers({ session, results }: Props & { results: Results }): JSX.Element | null {
  const all = shownOf(results);
  if (all.length === 0) return null;
  const [{ flows: { length: count }, row: { mean, repeats, competes }, overlap }] = all;
  const hasFlowRows = count > 1 && count <= MAX_FLOWS;
  const names = [
    ...competes ? OWN_MEASURES : [],
    ...shownIn("playground", [mean], count > 1, ORDER),
  ]
    .filter((name) => name !== "share" || hasFlowRows);
  const cells = (values: Measures): JSX.Element[] =>
    names.map((name) => (
      <td key={name} data-measure={name}>
        {values[name] !== undefined && formatted(name, values[name])}
      </td>
    ));
  const hasOverlap = hasFlowRows && overlap !== undefined;
  const hidden = hiddenOf(session.state);
  const toggle = ({ index }: Shown): void => {
    const next = hidden.includes(index) ? hidden.filter((at) => at !== index) : [...hidden, index];
    session.look({ hide: next.join(",") || undefined });
  };
  return (
    <div class="scroll" tabindex={0} role="region" aria-label="The numbers">
      <table id="numbers">
        <thead>
          <tr>
            <th scope="col">
              Over the whole run
              <small>
                {repeats > 1 ? `mean of ${repeats} repeats` : "ticked: drawn over time"}
              </small>
            </th>
            {hasOverlap && (
              <th scope="col">
                Share while all run
                <small>%, {overlap.fromS} to {overlap.untilS} s</small>
              </th>
            )}
            {names.map((name) => (
              <th key={name} scope="col">
                {capitalized(MEASURES[name].title)}
                <small>
                  {MEASURES[name].unit || "index"}
                  {hasOverlap && name === "share" && ", whole run"}
                  {competes && isTotal(name) && ", all flows"}
                </small>
              </th>
            ))}
          </tr>
        </thead>
        {all.map((each) => (
          <tbody key={each.index}>
            <tr data-scheme={each.row.scheme}>
              <th scope="row">
                <label>
                  <input
                    type="checkbox"
                    checked={!hidden.includes(each.index)}
                    onChange={() => toggle(each)}
                  />
                  <Swatch style={each.style} />
                  <span>
                    {each.family}
                    {each.company} <small>{settingsOf(each.row.scheme).join(", ")}</small>
                  </span>
                </label>
              </th>
              {hasOverlap && <td />}
              {cells({ ...each.row.mean, share: undefined })}
            </tr>
            {hasFlowRows && each.flows.map(({ name, style }, i) => (
              <tr key={name} class="flow">
                <th scope="row">
                  <span>
                    <Swatch style={{ color: style.color }} />
                    {name}
                  </span>
                </th>
                {hasOverlap && (
                  <td class="overlap">{formatted("share", each.overlap!.shares[i])}</td>
                )}
                {cells(each.row.flows[i].mean)}
              </tr>
            ))}
          </tbody>
        ))}
      </table>
    </div>
  );
}
