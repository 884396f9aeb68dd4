/** Columns of delay and loss: a trace leaves them out, and the user should hear of it. */
import type { Spelling } from "../../tables/words.ts";
import { asArgument, brief } from "../text/refusal.ts";
import type { LoadedTrace, ReadContext, UnusedColumn } from "../types.ts";
import { delayKindOf, delayUnitOf, has, namesDelay, namesLoss } from "./names.ts";
import { indicesWhere, labelOf, type Table } from "./table.ts";
import { timeColumns } from "./time_columns.ts";
import { timeUnitInName } from "./units.ts";

/** Of each kind, so many columns get a line. */
const SHOWN = 3;

interface Tally {
  readonly index: number;
  min: number;
  max: number;
  total: number;
  count: number;
  /** What follows the number in a cell, as in `20ms`. */
  suffix: string;
}

function lossAdvice(name: string, { total, count, max, suffix }: Tally, spell: Spelling): string {
  const isPercent = `${name}${suffix}`.includes("%") || has(name, /^(pct|percent(age)?)$/);
  const isShare = max <= 1 && has(name, /^(share|ratio|fraction|frac|prob(ability)?)$/);
  return isPercent || isShare
    ? `${spell("loss", brief(total / count / (isPercent ? 100 : 1)))} for the mean of its rows`
    : `${spell("loss", "SHARE")}, where 0.01 is 1%`;
}

function delayAdvice(table: Table, tally: Tally, options: ReadContext): string {
  const { spell, shared, intervalMs } = options;
  const name = table.names[tally.index] ?? "";
  const unit = timeUnitInName(tally.suffix) ?? delayUnitOf(name);
  const kind = name === "" ? undefined : delayKindOf(name);
  if (typeof unit === "object" && kind && tally.min === tally.max) {
    return spell("rtt", brief(tally.max * unit.ms * (kind === "rtt" ? 1 : 2)));
  }
  const reading = [
    spell("delay-column", asArgument(name || `${tally.index + 1}`)),
    ...intervalMs === undefined || shared ? [] : [spell("delay-interval", intervalMs)],
    ...kind ? [] : [`${spell("delay-kind", "rtt")} or one-way`],
  ];
  return `this file to ${spell("delay")}, with ${reading.join(" and ")}`;
}

/** Sums up such columns while the table is read, and keeps none of their cells. */
export function unusedColumns(
  table: Table,
  rate: number,
  options: ReadContext,
): { watch: (cells: readonly string[]) => void; found: () => UnusedColumn[] } {
  const { time } = timeColumns(table, rate, options);
  const tallies = indicesWhere(
    table,
    (name, i) =>
      i !== rate && i !== time &&
      (name ? namesDelay(name) || namesLoss(name) : /\d ?ms$/.test(table.sample[0][i] ?? "")),
  ).map((index): Tally => ({ index, min: Infinity, max: 0, total: 0, count: 0, suffix: "" }));
  const watch = (cells: readonly string[]): void => {
    for (const tally of tallies) {
      const cell = cells[tally.index] ?? "";
      const value = parseFloat(cell.includes(",") ? cell.replace(",", ".") : cell);
      if (!(value >= 0)) continue;
      if (tally.count++ === 0) tally.suffix = cell.replace(/^[\d.,\s]+/, "");
      tally.min = Math.min(tally.min, value);
      tally.max = Math.max(tally.max, value);
      tally.total += value;
    }
  };
  const found = (): UnusedColumn[] =>
    tallies.filter(({ max }) => max > 0).map((tally) => {
      const { index, min, max } = tally;
      const name = table.names[index] ?? "";
      const kind = namesLoss(name) ? "loss" : "delay";
      const range = min === max ? brief(max) : `${brief(min)} to ${brief(max)}`;
      const advice = kind === "loss"
        ? lossAdvice(name, tally, options.spell)
        : delayAdvice(table, tally, options);
      const label = labelOf(table, index);
      const note = `${label} (${range}) is not used; in sim or sweep, give ${advice}`;
      return { kind, column: name || `${index + 1}`, note };
    });
  return { watch, found };
}

/** Lines for standard error, but none for a kind that the user has set. */
export function unusedNotes(
  { name, unused = [] }: Pick<LoadedTrace, "name" | "unused">,
  isSet: { readonly delay?: boolean; readonly loss?: boolean } = {},
): string[] {
  return [...Map.groupBy(unused, ({ kind }) => kind)].flatMap(([kind, columns]) => {
    const notes = columns.slice(0, SHOWN).map(({ note }) => note);
    if (columns.length > SHOWN) {
      notes.push(`nor are ${columns.length - SHOWN} more columns of ${kind}`);
    }
    return isSet[kind] ? [] : notes.map((note) => `${name}: ${note}`);
  });
}
