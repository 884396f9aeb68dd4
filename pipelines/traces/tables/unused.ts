/** Columns of delay and loss: a trace leaves them out, and the user should hear of it. */
import { asArgument, brief } from "../text/refusal.ts";
import type { LoadedTrace, ReadContext, UnusedColumn } from "../types.ts";
import { delayKindOf, delayUnitOf, has, namesDelay, namesLoss } from "./names.ts";
import { indicesWhere, labelOf, type Table } from "./table.ts";
import { timeColumns } from "./time_columns.ts";
import { timeUnitInName } from "./units.ts";

/** Of each kind, so many columns get a line. */
const SHOWN = 3;

/** `suffix` is what follows the number in a cell, as in `20ms`. */
const EMPTY = { index: 0, name: "", suffix: "", min: Infinity, max: 0, total: 0, count: 0 };
type Tally = typeof EMPTY;

function lossAdvice({ name, total, count, max, suffix }: Tally, { spell }: ReadContext): string {
  const isPercent = `${name}${suffix}`.includes("%") || has(name, /^(pct|percent(age)?)$/);
  const isShare = max <= 1 && has(name, /^(share|ratio|fraction|frac|prob(ability)?)$/);
  if (!isPercent && !isShare) return `${spell("loss", "SHARE")}, where 0.01 is 1%`;
  return `${spell("loss", brief(total / count / (isPercent ? 100 : 1)))} for the mean of its rows`;
}

function delayAdvice({ index, name, min, max, suffix }: Tally, options: ReadContext): string {
  const { spell, shared, intervalMs } = options;
  const unit = timeUnitInName(suffix) ?? delayUnitOf(name), kind = name && delayKindOf(name);
  if (typeof unit === "object" && kind && min === max) {
    return spell("rtt", brief(max * unit.ms * (kind === "rtt" ? 1 : 2)));
  }
  const flags = [spell("delay-column", asArgument(name || `${index + 1}`))];
  if (intervalMs !== undefined && !shared) flags.push(spell("delay-interval", intervalMs));
  if (!kind) flags.push(`${spell("delay-kind", "rtt")} or one-way`);
  return `this file to ${spell("delay")}, with ${flags.join(" and ")}`;
}

/** Sums up such columns while the table is read, and keeps none of their cells. */
export function unusedColumns(
  table: Table,
  rate: number,
  options: ReadContext,
): { watch: (cells: readonly string[]) => void; found: () => UnusedColumn[] } {
  const used = [rate, timeColumns(table, rate, options).time];
  const isWorthNoting = (name: string, i: number): boolean =>
    name ? namesDelay(name) || namesLoss(name) : /\d ?ms$/.test(table.sample[0][i] ?? "");
  const tallies = indicesWhere(table, isWorthNoting).filter((i) => !used.includes(i))
    .map((index): Tally => ({ ...EMPTY, index, name: table.names[index] ?? "" }));
  const watch = (cells: readonly string[]): void => {
    for (const tally of tallies) {
      const cell = cells[tally.index] ?? "", value = parseFloat(cell.replace(",", "."));
      if (!(value >= 0)) continue;
      if (tally.count++ === 0) tally.suffix = cell.replace(/^[\d.,\s]+/, "");
      tally.min = Math.min(tally.min, value);
      tally.max = Math.max(tally.max, value);
      tally.total += value;
    }
  };
  const noteOn = (tally: Tally): UnusedColumn => {
    const { index, name, min, max } = tally, kind = namesLoss(name) ? "loss" : "delay";
    const range = min === max ? brief(max) : `${brief(min)} to ${brief(max)}`;
    const advice = (kind === "loss" ? lossAdvice : delayAdvice)(tally, options);
    const note = `${labelOf(table, index)} (${range}) is not used; in sim or sweep, give ${advice}`;
    return { kind, column: name || `${index + 1}`, note };
  };
  return { watch, found: () => tallies.filter(({ max }) => max > 0).map(noteOn) };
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
