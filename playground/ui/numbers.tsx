/** The tables of results, with the figures that `sim` prints. */
import type { JSX } from "preact";
import type { Style } from "../../pipelines/charts/style.ts";
import { MAX_FLOWS } from "../../pipelines/experiments/plots/run.ts";
import type { FlowMeasures, Measures } from "../../pipelines/experiments/results/measures.ts";
import { fixed } from "../../pipelines/experiments/results/text.ts";
import { partsOf } from "../../pipelines/run/contenders.ts";
import { type Shown, shownOf } from "../lines.ts";
import type { Results } from "../run/lab.ts";
import { hiddenOf } from "../state.ts";
import type { Props } from "./controls.tsx";
import { Mark } from "./drawing.tsx";

type Cells = Partial<Measures & FlowMeasures>;

interface Heading {
  readonly measure: keyof Cells;
  readonly title: string;
  readonly unit: string;
  readonly digits: number;
}

const HEADINGS: readonly Heading[] = ([
  ["share", "Share", "%", 1],
  ["jain_index", "Fairness", "Jain", 3],
  ["utilization", "Utilization", "%", 1],
  ["p95_delay_ms", "p95 delay", "ms", 1],
  ["throughput_mbps", "Throughput", "Mbit/s", 2],
  ["mean_queue_ms", "Mean queue", "ms", 1],
  ["p95_queue_ms", "p95 queue", "ms", 1],
  ["drops", "Drops", "packets", 0],
  ["p95_completion_ms", "p95 completion", "ms", 1],
] as const).map(([measure, title, unit, digits]) => ({ measure, title, unit, digits }));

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
  const [{ flows: { length: count }, row: { mean, repeats } }] = all;
  const hasFlowRows = count > 1 && count <= MAX_FLOWS;
  const headings = HEADINGS.filter(({ measure }) =>
    measure === "share" ? hasFlowRows : measure === "jain_index" ? count > 1 : measure in mean
  );
  const cells = (values: Cells): JSX.Element[] =>
    headings.map(({ measure, unit, digits }) => (
      <td key={measure} data-measure={measure}>
        {values[measure] !== undefined && fixed((unit === "%" ? 100 : 1) * values[measure], digits)}
      </td>
    ));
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
            {headings.map(({ title, unit }) => (
              <th key={title} scope="col">
                {title}
                <small>{unit}</small>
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
                    {each.company} <small>{partsOf(each.row.scheme).settings.join(", ")}</small>
                  </span>
                </label>
              </th>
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
                {cells(each.row.flows[i].mean)}
              </tr>
            ))}
          </tbody>
        ))}
      </table>
    </div>
  );
}
