/** What a figure or table of the paper is: a value, with no I/O and no drawing code. */
import type { Result } from "../../core/metrics/result.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { Chart } from "../charts/chart.ts";
import type { Claim } from "../claims/claims.ts";
import type { SchemeConfig } from "../run/configs.ts";
import type { Row } from "../tables/csv.ts";

export interface FigureContext {
  /** The set's traces, by the names that a trace link takes. */
  readonly traces: readonly { readonly name: string; readonly periodS: number }[];
  /** The traces of figures that use only one or two. */
  readonly downlink: string;
  readonly uplink: string;
  /** A user's schemes: drawn in the comparisons, and never part of a claim. */
  readonly added: readonly SchemeConfig[];
  /** Set in a repeat, of which only the verdicts are kept: runs that no claim uses may be left out. */
  readonly claimsOnly?: boolean;
}

/** A run is a scenario and whatever labels the figure wants back with its result. */
export interface Run {
  readonly scenario: Scenario;
  /** The scheme that the run stands for, in a figure that compares schemes. */
  readonly config?: SchemeConfig;
}

export type Done<R extends Run> = R & { readonly result: Result };

/** What a chart may use beside the rows. */
export interface ChartContext<R extends Run> {
  /** Empty for a chart that is drawn from the figure's CSV file. */
  readonly runs: readonly Done<R>[];
  /** The labels of the schemes that `--only` leaves out. Their points are dropped afterwards. */
  readonly hidden: ReadonlySet<string>;
}

/** A figure's verdicts, for its finding to quote. */
export interface Judged {
  readonly claims: readonly Claim[];
  /** What the claim of this id measured, with its unit. */
  measured(id: string): string;
}

export interface Figure<R extends Run = Run, T extends Row = Row> {
  /** The name of its task and of its files. */
  readonly id: string;
  /** Such as "Figure 7: Utilization against delay". */
  readonly title: string;
  /** What it shows and how it was run, in a few sentences. */
  readonly caption: string;
  /** What the paper concludes from it, in our own words. */
  readonly conclusion?: string;
  /** The settings that the paper does not give, one phrase each. */
  readonly ours: readonly string[];
  /** A line under the chart's title, for what a reader must not miss. */
  readonly note?: string;
  runs(context: FigureContext): R[];
  /** The tidy rows of ID.csv. Numbers are rounded on the way out. */
  rows(runs: Done<R>[]): T[];
  chart?(rows: T[], context: ChartContext<R>): Chart;
  /** For a table: the formatted cells of ID.md and ID.tex, keyed by column heading. */
  table?(rows: T[]): Record<string, string>[];
  /** The paper's claims. A figure that is not the paper's has none, and gives an `answer`. */
  claims?(rows: T[], runs: Done<R>[]): Claim[];
  /** What these results say of the paper's conclusion. It must hold whatever the numbers are. */
  finding?(rows: T[], judged: Judged): string;
  /** For a figure that takes added schemes: each scheme's main numbers, with a column "Scheme". */
  numbers?(rows: T[], runs: Done<R>[]): Record<string, string>[];
  /** One sentence that answers the figure's question. It must work from the rows of ID.csv alone. */
  answer?(rows: T[]): string;
}

/** Returns its argument. It lets TypeScript carry the types of runs and rows between the parts. */
export function defineFigure<R extends Run, T extends Row>(figure: Figure<R, T>): Figure<R, T> {
  return figure;
}
