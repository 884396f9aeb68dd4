import type { Axis, Panel, Point } from "../charts/chart.ts";
import { NAMES } from "../charts/kinds.ts";
import { PAPER, PAPER_STYLE } from "../charts/style.ts";
import { type Claim, near, within } from "../claims/claims.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { of } from "./setups/cellular.ts";
import { heldIn } from "./setups/phrases.ts";
import {
  abcRow,
  frontierClaims,
  MODEL_NOTE,
  OUR_PATH,
  RUNS_CAPTION,
  tradeoffRows,
  tradeoffRuns,
  WIFI_STYLES,
  wifiNumbers,
  wifiPanel,
  type WifiRow,
} from "./setups/wifi.ts";

const TITLES = ["One user", "Two users in one FIFO"];
/** The schemes that keep delay low, and ABC_100's gain over each with two users, in percent. */
const TWO_USER_GAINS = { "cubic-codel": 38, "copa": 41, "vegas": 31 };
/** With one user: the largest of those gains, and the delays of others over ABC_100's. */
const ONE_USER = {
  gain: 29,
  slowIds: ["pcc", "cubic", "bbr"],
  delayRatios: [1.67, 6],
  bbrDelayRatio: 2.2,
} as const;
const PAPER_RANGE = "Paper's range";
const GAIN = { unit: "%", digits: 1, tie: 0, base: 100, plusMinus: 10 };

export function gainOver(rows: readonly WifiRow[], id: string): number {
  return 100 * (abcRow(rows, 100).throughput_mbps / of(rows, id).throughput_mbps - 1);
}

function delayRatio(rows: readonly WifiRow[], id: string): number {
  return of(rows, id).p95_delay_ms / abcRow(rows, 100).p95_delay_ms;
}

export function oneUserClaims(rows: readonly WifiRow[]): Claim[] {
  const delayOf = (id: string): { claim: string; measured: number; unit: string; tie: number } => ({
    claim: `${of(rows, id).scheme}'s p95 packet delay over ABC_100's, with one user`,
    measured: delayRatio(rows, id),
    unit: "×",
    tie: 1,
  });
  const [atLeast, atMost] = ONE_USER.delayRatios;
  return [
    ...frontierClaims(rows, "one-", "with one user"),
    near({
      id: "one-gain",
      claim: "ABC_100's largest throughput gain over Cubic+CoDel, Copa and Vegas, with one user",
      measured: Math.max(...Object.keys(TWO_USER_GAINS).map((id) => gainOver(rows, id))),
      paper: ONE_USER.gain,
      ...GAIN,
    }),
    ...ONE_USER.slowIds.map((id) =>
      within({
        id: `one-delay-${id}`,
        ...delayOf(id),
        paper: `${atLeast}–${atMost}×`,
        atLeast,
        atMost,
      })
    ),
    near({ id: "one-bbr", ...delayOf("bbr"), paper: ONE_USER.bbrDelayRatio, percent: 25 }),
  ];
}

export function twoUserClaims(rows: readonly WifiRow[]): Claim[] {
  return [
    ...frontierClaims(rows, "two-", "with two users"),
    ...Object.entries(TWO_USER_GAINS).map(([id, paper]) =>
      near({
        id: `two-gain-${id}`,
        claim: `ABC_100's throughput gain over ${of(rows, id).scheme}, with two users`,
        measured: gainOver(rows, id),
        paper,
        ...GAIN,
      })
    ),
  ];
}

/** A row for each rival, with our value as its mark and the paper's as a hollow one. */
function comparison(
  title: string,
  x: Axis,
  rivals: readonly { label: string; ours: number; paper?: number; range?: readonly number[] }[],
): Panel {
  const at = (series: string, label: string, x: number): Point => (
    { series, about: label, x, y: label }
  );
  const ranges = rivals.flatMap(({ label, range }) =>
    range ? [{ ...at(PAPER_RANGE, label, range[0]), x2: range[1] }] : []
  );
  const papers = rivals.flatMap(({ label, paper }) => paper ? [at(PAPER, label, paper)] : []);
  return {
    title,
    x,
    y: NAMES,
    layers: [
      { kind: "points", points: rivals.map(({ label, ours }) => at(label, label, ours)) },
      { kind: "points", points: papers },
      { kind: "ranges", points: ranges },
    ],
  };
}

/** The numbers that the paper's text gives for this figure, beside ours. */
function comparisons(one: readonly WifiRow[], two: readonly WifiRow[]): Panel[] {
  const gainAxis = { title: "ABC_100's gain (%)", shared: true };
  const gains = (rows: readonly WifiRow[]) =>
    Object.entries(TWO_USER_GAINS)
      .map(([id, paper]) => ({ label: of(rows, id).scheme, ours: gainOver(rows, id), paper }));
  const upTo = gains(one).map((each) => ({ ...each, paper: undefined, range: [0, ONE_USER.gain] }));
  const delays = ONE_USER.slowIds.map((id) => ({
    label: of(one, id).scheme,
    ours: delayRatio(one, id),
    paper: id === "bbr" ? ONE_USER.bbrDelayRatio : undefined,
    range: ONE_USER.delayRatios,
  }));
  return [
    comparison("Delay, one user", { title: "Delay over ABC_100's (×)" }, delays),
    comparison("Throughput, one user", gainAxis, upTo),
    comparison("Throughput, two users", gainAxis, gains(two)),
  ];
}

export const fig9 = defineFigure({
  id: "fig9",
  title: "Figure 9: Throughput against delay on Wi-Fi",
  caption:
    "The MCS alternates between 1 and 7 every 2 s. With two users, throughput is their sum " +
    `and delay their mean. ${RUNS_CAPTION} Bars span the runs' throughputs. ` +
    "Panels (c) to (e) set the numbers in the paper's text beside ours.",
  conclusion:
    "With each of its three thresholds, ABC is outside the frontier of prior schemes. With " +
    "two users, ABC_100 carries 38%, 41% and 31% more than Cubic+CoDel, Copa and Vegas. " +
    "With one user, BBR has 2.2 times its delay.",
  ours: OUR_PATH,
  note: MODEL_NOTE,
  runs: (context) =>
    [1, 2].flatMap((users) =>
      tradeoffRuns({ mcs: [1, 7], clients: users }, context).map((run) => ({ users, ...run }))
    ),
  rows: (runs) =>
    groups(runs, (run) => run.users).flatMap((panel) =>
      tradeoffRows(panel).map((row) => ({ users: panel[0].users, ...row }))
    ),
  chart: (rows) => {
    const [one, two] = groups(rows, (row) => row.users);
    return {
      width: "page",
      lettered: true,
      legendPerRow: true,
      rows: [
        [one, two].map((own, i) => wifiPanel(own, { title: TITLES[i], hasErrorBars: true })),
        comparisons(one, two),
      ],
      styles: { ...WIFI_STYLES, [PAPER_RANGE]: PAPER_STYLE },
    };
  },
  numbers: (rows) => rows.map((row) => ({ "Users": String(row.users), ...wifiNumbers(row) })),
  claims: (rows) => {
    const [one, two] = groups(rows, (row) => row.users);
    return [...oneUserClaims(one), ...twoUserClaims(two)];
  },
  finding: (_rows, { claims, measured }) =>
    `ABC is outside the frontier in ${heldIn(claims, "frontier")} cases. With two users, ` +
    `ABC_100's gains over those three are ${measured("two-gain-cubic-codel")}, ` +
    `${measured("two-gain-copa")} and ${measured("two-gain-vegas")}. With one user, BBR has ` +
    `${measured("one-bbr")} its delay.`,
});
