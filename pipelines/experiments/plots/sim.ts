/** The picture of `--plot`. */
import { catalogWith } from "../../../core/catalog.ts";
import type { Result } from "../../../core/metrics/result.ts";
import { type Cell, inRows } from "../../charts/chart.ts";
import { type SchemeChoice, viewOf } from "../../charts/choice.ts";
import { configStyles, type DrawnConfig } from "../../charts/config_styles.ts";
import { type Spec, toSpec } from "../../charts/spec.ts";
import { OWN_AXES, tradeoffPanel, UTILIZATION_AXIS } from "../../charts/tradeoff.ts";
import { type SchemeView, viewed } from "../../charts/view.ts";
import { labelOf } from "../../run/configs.ts";
import { parseRef } from "../../run/grammar.ts";
import type { UserScheme } from "../../run/user_scheme.ts";
import { uniqueBy } from "../../tables/stats.ts";
import { present } from "../../tables/words.ts";
import { flowDirections, flowNames, type Plan, type Setup } from "../plan.ts";
import { MEASURES, scaled, tradeoffMeasures } from "../results/measures.ts";
import { ALL_FLOWS, flowCells, MAX_PROBED_RUNS, needsColumns, type PlottedRun } from "./flows.ts";
import { MAX_FLOWS } from "./run.ts";

/** The scheme of each flow that is drawn. The second flow of a scheme is "Cubic #2". */
function flowConfigs(setup: Setup, { schemes }: Pick<Plan, "schemes">): DrawnConfig[] {
  const directions = flowDirections(setup);
  const configs = flowNames(setup).slice(0, MAX_FLOWS).map((text, flow): DrawnConfig => {
    if (setup.tested.includes(flow)) return setup.config;
    const { name, params } = parseRef(text);
    const definition = catalogWith(schemes).scheme(name);
    // A source's kind says enough in a legend.
    const end = Object.keys(params).indexOf("source") + 1 || Infinity;
    const label = labelOf(definition, Object.fromEntries(Object.entries(params).slice(0, end)));
    return {
      scheme: name,
      params,
      definition,
      label: directions[flow] ? `${label}, reverse` : label,
    };
  });
  return configs.map((config, flow) => {
    const earlier = configs.slice(0, flow).filter(({ label }) => label === config.label).length;
    return earlier > 0 ? { ...config, label: `${config.label} #${earlier + 1}` } : config;
  });
}

/** `--only` picks among the schemes under test. `--label` can also rename a competitor. */
export function simView(
  plan: Plan,
  { only, labels }: SchemeChoice,
  userSchemes: readonly UserScheme[],
): SchemeView {
  const { hidden } = viewOf({ only }, plan.configs, userSchemes);
  const flows = plan.setups.flatMap((setup) => flowConfigs(setup, plan));
  const configs = uniqueBy([...plan.configs, ...flows], ({ label }) => label);
  const { names } = viewOf({ labels }, configs, userSchemes);
  return { names, hidden, styles: configStyles(configs) };
}

/** Utilization against delay, if there is more than one run. Beside competitors, the scheme's own rate. */
function scatterOf(runs: readonly PlottedRun[], isOwn: boolean): Cell[] {
  const { gain, delay } = tradeoffMeasures(isOwn);
  const points = runs.map(({ label, result }) => (
    {
      label,
      gain: scaled(gain, MEASURES[gain].ofRun!(result)),
      delayMs: MEASURES[delay].ofRun!(result),
    }
  )).filter(({ delayMs }) => !Number.isNaN(delayMs));
  if (points.length < 2) return [];
  const axes = isOwn ? OWN_AXES : { y: UTILIZATION_AXIS };
  const panel = tradeoffPanel({ points, ...axes, heightPx: 219 });
  return [{ ...panel, widthShare: needsColumns(runs) ? 1.4 : 0.5 }];
}

export interface PlotSubject {
  readonly link: string;
  readonly plan: Pick<Plan, "schemes">;
  readonly view: SchemeView;
  /** Such as that the link is synthetic. */
  readonly warnings: readonly string[];
}

/** The runs over one link, with the schemes overlaid. */
export function runsPlot(
  all: readonly { setup: Setup; result: Result }[],
  { link, plan, view, warnings }: PlotSubject,
): Spec {
  const runs = all.filter(({ setup }) => !view.hidden.has(setup.config.label))
    .map(({ setup, result }): PlottedRun => ({
      label: setup.config.label,
      result,
      flowLabels: flowConfigs(setup, plan).map(({ label }) => label),
      lead: setup.tested[0] < MAX_FLOWS ? setup.tested[0] : 0,
    }));
  const { main, rest, zeros } = flowCells(runs);
  const rows = [
    ...inRows([...main, ...scatterOf(runs, all.some(({ setup }) => setup.competes))], 4),
    ...rest,
  ];
  // A hidden scheme may still be a competitor in the runs that are drawn.
  const chart = viewed({ width: "page", rows, styles: { [ALL_FLOWS]: { color: "#444444" } } }, {
    ...view,
    hidden: new Set(),
  });
  return toSpec(chart, {
    title: link,
    notes: present(
      `Simulated; bins of ${runs[0].result.series!.binMs} ms`,
      runs.length > MAX_PROBED_RUNS &&
        `Probes are drawn for up to ${MAX_PROBED_RUNS} schemes; --only picks some`,
      zeros.length > 0 && `Always 0, and not drawn: ${zeros.join(", ")}`,
    ),
    warnings: present(
      ...warnings,
      runs.some(({ result }) => result.flows.length > MAX_FLOWS) &&
        `Only the first ${MAX_FLOWS} flows of a run are drawn`,
      needsColumns(runs) && "The lower panels show the first flow under test of each run",
    ),
  });
}
