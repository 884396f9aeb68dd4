import { MAX_MIN_PARAMS } from "../../core/abc/max_min.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { Axis, Panel } from "../charts/chart.ts";
import { type Claim, holds, within } from "../claims/claims.ts";
import { defineFigure, type Done } from "./figure.ts";
import { groups, mean, standardDeviation } from "../tables/stats.ts";
import { listed } from "../tables/words.ts";
import { OUR_STARTS, seeds, startedTogether } from "./setups/sharing.ts";

const LINK_MBPS = 96;
/** Of each scheme. */
export const LONG_FLOWS = 3;
const SHORT_BYTES = 10_000;
const LOADS = [0.0625, 0.125, 0.25, 0.5];
const RUNS = 10;
const DURATION_S = 40;
const TITLES = { "max-min": "ABC's max-min", "zombie-list": "Zombie List" } as const;
/** How much more Cubic gets than ABC in the paper, in percent. */
const PAPER_GAINS = { "max-min": [-5, 5], "zombie-list": [17, 165] } as const;
const PAPER_RANGE = "Paper's range";

export interface CoexistenceOptions {
  /** The short flows' payload, as a share of the link. */
  load: number;
  weighting: keyof typeof TITLES;
  durationS?: number;
  seed?: number;
}

/** The flows are ABC's long ones, Cubic's long ones, and last the stream of short ones. */
export function coexistenceScenario(options: CoexistenceOptions): Scenario {
  const { load, weighting, durationS = DURATION_S, seed = 1 } = options;
  const long = ["abc", "cubic"].flatMap((scheme) => new Array(LONG_FLOWS).fill({ scheme }));
  const perS = load * LINK_MBPS * 1e6 / (8 * SHORT_BYTES);
  return {
    durationS,
    seed,
    hops: [{
      link: { kind: "fixed", mbps: LINK_MBPS },
      // Each variant of ABC has max-min weights of its own as its default.
      queue: { id: "abc-dual", ...(weighting !== "max-min" && { params: { weighting } }) },
    }],
    flows: [
      ...startedTogether(long, seed),
      { scheme: "cubic", source: { kind: "short-flows", bytes: SHORT_BYTES, perS } },
    ],
  };
}

type LoadRun = Pick<CoexistenceOptions, "load" | "weighting"> & { scenario: Scenario };

export type LoadRow = {
  weighting: keyof typeof TITLES;
  load_percent: number;
  abc_mbps: number;
  abc_sd_mbps: number;
  cubic_mbps: number;
  cubic_sd_mbps: number;
  cubic_gain_percent: number;
  short_flows_mbps: number;
  utilization: number;
  drops: number;
};

/** Means and deviations are over all the long flows of one scheme in all of `runs`. */
export function loadRow(runs: readonly Done<LoadRun>[]): LoadRow {
  const [abc, cubic, short] = [0, LONG_FLOWS, 2 * LONG_FLOWS].map((first) =>
    runs.flatMap(({ result }) => result.flows.slice(first, first + LONG_FLOWS))
      .map((flow) => flow.throughputMbps)
  );
  return {
    weighting: runs[0].weighting,
    load_percent: 100 * runs[0].load,
    abc_mbps: mean(abc),
    abc_sd_mbps: standardDeviation(abc),
    cubic_mbps: mean(cubic),
    cubic_sd_mbps: standardDeviation(cubic),
    cubic_gain_percent: 100 * (mean(cubic) / mean(abc) - 1),
    short_flows_mbps: mean(short),
    utilization: mean(runs.map(({ result }) => result.utilization)),
    drops: mean(runs.map(({ result }) => result.drops)),
  };
}

/** The flows' rates, and under them their ratio beside the paper's. */
function stack(rows: readonly LoadRow[]): Panel[] {
  const x: Axis = { title: "Short flows' load (%)", categorical: true };
  const bar = (series: string, row: LoadRow, y: number, sd: number) => (
    { series, x: String(row.load_percent), y, low: y - sd, high: y + sd }
  );
  const bars = rows.flatMap((row) => [
    bar("ABC", row, row.abc_mbps, row.abc_sd_mbps),
    bar("Cubic", row, row.cubic_mbps, row.cubic_sd_mbps),
  ]);
  const ratios = rows.map((row) => (
    { series: "Cubic", x: String(row.load_percent), y: row.cubic_mbps / row.abc_mbps }
  ));
  const [y, y2] = PAPER_GAINS[rows[0].weighting].map((percent) => 1 + percent / 100);
  return [{
    title: TITLES[rows[0].weighting],
    x,
    y: { title: "Flow's rate (Mbit/s)", shared: true },
    heightPx: 105,
    layers: [{ kind: "bars", points: bars }],
  }, {
    x,
    y: { title: "Cubic / ABC", log: true, shared: true },
    heightPx: 95,
    layers: [
      { kind: "boxes", points: [{ series: PAPER_RANGE, x: null, y, y2 }] },
      { kind: "points", points: ratios, unlisted: true },
    ],
  }];
}

function maxMinClaims(row: LoadRow): Claim[] {
  const load = row.load_percent;
  const percent = { unit: "%", digits: 1 };
  return [
    within({
      id: `gap-${load}`,
      claim: `Max-min, ${load}% load: Cubic's mean throughput less ABC's, as a share of ABC's`,
      paper: "under 5%",
      measured: row.cubic_gain_percent,
      above: PAPER_GAINS["max-min"][0],
      below: PAPER_GAINS["max-min"][1],
      ...percent,
    }),
    within({
      id: `spread-${load}`,
      claim: `Max-min, ${load}% load: ABC's standard deviation as a share of its mean`,
      paper: "under 10%",
      measured: 100 * row.abc_sd_mbps / row.abc_mbps,
      below: 10,
      ...percent,
    }),
    within({
      id: `steadier-${load}`,
      claim: `Max-min, ${load}% load: ABC's standard deviation over Cubic's`,
      paper: "smaller",
      measured: row.abc_sd_mbps / row.cubic_sd_mbps,
      below: 1,
      unit: "×",
    }),
  ];
}

function zombieClaims(rows: readonly LoadRow[]): Claim[] {
  const gains = rows.map((row) => row.cubic_gain_percent);
  return [
    ...rows.map((row) =>
      within({
        id: `zombie-${row.load_percent}`,
        claim: `Zombie List, ${row.load_percent}% load: how much more Cubic gets than ABC`,
        paper: "17–165%",
        measured: row.cubic_gain_percent,
        atLeast: PAPER_GAINS["zombie-list"][0],
        atMost: PAPER_GAINS["zombie-list"][1],
        tie: 0,
        base: 100,
        unit: "%",
        digits: 1,
      })
    ),
    holds({
      id: "zombie-grows",
      claim: "Zombie List: Cubic's advantage grows with the load",
      paper: "grows",
      measured: `${gains.map((gain) => gain.toFixed(0)).join(", ")}%`,
      band: "grows at each step",
      ok: gains.every((gain, i) => i === 0 || gain > gains[i - 1]),
    }),
  ];
}

export const fig13 = defineFigure({
  id: "fig13",
  title: "Figure 13: Sharing an ABC router with Cubic",
  caption: `${LONG_FLOWS} ABC and ${LONG_FLOWS} Cubic flows share ${LINK_MBPS} Mbit/s with 10 KB ` +
    "Cubic flows that arrive at random. Bars are the mean and the standard deviation of the long " +
    `flows' throughputs in ${RUNS} runs of ${DURATION_S} s. The ratio of the means is below.`,
  conclusion:
    "ABC's max-min weights keep ABC and Cubic flows within 5% of each other at every load. " +
    "RCP's Zombie List gives Cubic 17% to 165% more, and more as the load grows.",
  ours: [
    `The short flows' payload is ${LOADS.map((load) => 100 * load).join(", ")}% of the link`,
    `K = ${MAX_MIN_PARAMS.topFlows.default}, and weights are updated every ` +
    `${MAX_MIN_PARAMS.periodMs.default} ms; the authors' variant uses neither setting`,
    "The RTT is 100 ms, and each of the two queues holds 250 packets",
    OUR_STARTS,
  ],
  runs: () =>
    (["max-min", "zombie-list"] as const).flatMap((weighting) =>
      LOADS.flatMap((load) =>
        seeds(RUNS).map((seed): LoadRun => (
          { weighting, load, scenario: coexistenceScenario({ load, weighting, seed }) }
        ))
      )
    ),
  rows: (runs) => groups(runs, (run) => [run.weighting, run.load]).map(loadRow),
  chart: (rows) => ({
    width: "column",
    lettered: true,
    rows: [groups(rows, (row) => row.weighting).map(stack)],
    styles: { [PAPER_RANGE]: { color: "#C9CFD6" } },
  }),
  claims: (rows) => {
    const [maxMin, zombie] = groups(rows, (row) => row.weighting);
    return [...maxMin.flatMap(maxMinClaims), ...zombieClaims(zombie)];
  },
  finding: (rows) => {
    const [maxMin, zombie] = groups(rows, (row) => row.weighting)
      .map((own) => listed(own.map((row) => `${row.cubic_gain_percent.toFixed(0)}%`)));
    return `As the load rises, Cubic's gain over ABC is ${maxMin} with max-min weights. With the ` +
      `Zombie List it is ${zombie}.`;
  },
});
