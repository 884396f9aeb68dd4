import { type Claim, near, within } from "../claims/claims.ts";
import { groups } from "../tables/stats.ts";
import { defineFigure } from "./figure.ts";
import { of } from "./setups/cellular.ts";
import {
  abcRow,
  frontierClaims,
  MODEL_NOTE,
  OUR_PATH,
  RUNS_CAPTION,
  tradeoffRows,
  tradeoffRuns,
  wifiPanel,
  type WifiRow,
} from "./setups/wifi.ts";

const TITLES = ["(a) One user", "(b) Two users in one FIFO"];
/** The schemes that keep delay low, and ABC_100's gain over each with two users, in percent. */
const TWO_USER_GAINS = { "cubic-codel": 38, "copa": 41, "vegas": 31 };
const GAIN = { unit: "%", digits: 1, tie: 0, base: 100, plusMinus: 10 };

export function gainOver(rows: readonly WifiRow[], id: string): number {
  return 100 * (abcRow(rows, 100).throughput_mbps / of(rows, id).throughput_mbps - 1);
}

export function oneUserClaims(rows: readonly WifiRow[]): Claim[] {
  const delayOf = (id: string): { claim: string; measured: number; unit: string; tie: number } => ({
    claim: `${of(rows, id).scheme}'s p95 packet delay over ABC_100's, with one user`,
    measured: of(rows, id).p95_delay_ms / abcRow(rows, 100).p95_delay_ms,
    unit: "×",
    tie: 1,
  });
  return [
    ...frontierClaims(rows, "one-", "with one user"),
    near({
      id: "one-gain",
      claim: "ABC_100's largest throughput gain over Cubic+CoDel, Copa and Vegas, with one user",
      measured: Math.max(...Object.keys(TWO_USER_GAINS).map((id) => gainOver(rows, id))),
      paper: 29,
      ...GAIN,
    }),
    ...["pcc", "cubic", "bbr"].map((id) =>
      within({ id: `one-delay-${id}`, ...delayOf(id), paper: "1.67–6×", atLeast: 1.67, atMost: 6 })
    ),
    near({ id: "one-bbr", ...delayOf("bbr"), paper: 2.2, percent: 25 }),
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

export const fig9 = defineFigure({
  id: "fig9",
  title: "Figure 9: Throughput against delay on Wi-Fi",
  caption:
    "The MCS alternates between 1 and 7 every 2 s. With two users, throughput is their sum " +
    `and delay their mean. ${RUNS_CAPTION}`,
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
  chart: (rows) => ({
    legend: false,
    rows: groups(rows, (row) => row.users).map((panel, i) => wifiPanel(panel, TITLES[i])),
  }),
  claims: (rows) => {
    const [one, two] = groups(rows, (row) => row.users);
    return [...oneUserClaims(one), ...twoUserClaims(two)];
  },
});
