/** Studies: the experiments behind the findings and the validation in docs/. Each is a table. */
import type { Done, Figure, FigureContext, Run } from "../figures/figure.ts";
import { repeatOf } from "../run/repeats.ts";
import { groups } from "../tables/stats.ts";

export type Cells = Record<string, string>;

/** The first `count` repeats of a run. */
export function repeatsOf<R extends Run>(run: R, count: number): R[] {
  return Array.from({ length: count }, (_, i) => ({ ...run, scenario: repeatOf(run.scenario, i) }));
}

/** A row for each value of `rowOf`, headed `heading`, with a cell for each value of `columnOf`. */
export function crossTable<T>(
  runs: readonly T[],
  [heading, rowOf]: readonly [string, (run: T) => string],
  columnOf: (run: T) => string,
  cellOf: (runs: T[]) => string,
): Cells[] {
  return groups(runs, rowOf).map((row) => ({
    [heading]: rowOf(row[0]),
    ...Object.fromEntries(groups(row, columnOf).map((cell) => [columnOf(cell[0]), cellOf(cell)])),
  }));
}

/** A study runs as a figure does. Its rows are formatted, and it claims nothing. */
export function defineStudy<R extends Run>(study: {
  id: string;
  title: string;
  runs(context: FigureContext): R[];
  rows(runs: Done<R>[]): Cells[];
}): Figure<R, Cells> {
  return { ...study, caption: "", ours: [], table: (rows) => rows };
}

export function percent(share: number, digits = 1): string {
  return (100 * share).toFixed(digits);
}
