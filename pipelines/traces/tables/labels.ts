/** Several series in one table, told apart by a column of labels, and the choice of one. */
import { median, sum } from "../../tables/stats.ts";
import { asArgument, brief, quote, Refusal } from "../text/refusal.ts";
import type { ReadContext } from "../types.ts";
import { namedColumn } from "./columns.ts";
import { has, namesDelay, namesLoss, namesRate, wordsOf } from "./names.ts";
import { isMissing, isNumberLike } from "./numbers.ts";
import { holdsUnits } from "./quantities.ts";
import { type Column, indicesWhere, labelOf, type Table } from "./table.ts";
import { sortedSteps, type Times } from "./times.ts";
import { timeUnitInName } from "./units.ts";

/** A column with more values than this is a measurement. */
const MAX_LABELS = 64;
const SHOWN_LABELS = 8;
const SERIES_WORD =
  /^(direction|dir|streams?|flow|socket|interface|iface|link|path|user|ue|client|device|host|operator|carrier|series|metric|id)$/;
/** The far end of a probe, by the name of its column or by its cells. */
const TARGET_WORD = /^(host(name)?|target|server|dst|dest(ination)?|peer|remote|url|hop)$/;
const ADDRESS =
  /^(\d{1,3}(\.\d{1,3}){3}|[\da-f]+(:[\da-f]+){7}|[\da-f:]*::.*|[\w.-]+\.[a-z]{2,})$/i;
export const isAddress = (cell = ""): boolean => ADDRESS.test(cell);
const RUN_WORD = /^(run|trial|test|session|repeat|repetition|iteration|experiment)$/;
const DIRECTIONS = [/^(dl|rx|down(link|load|stream))\b/i, /^(ul|tx|up(link|load|stream))\b/i];

/** Whether a name is such a word, as `stream` and `flow_id` are, but not `link_quality`. */
function namesLabel(name: string, word: RegExp): boolean {
  return has(name, word) &&
    wordsOf(name).every((each) => word.test(each) || /^(name|id|no|nr|num(ber)?|ping)$/.test(each));
}

function holdsTargets(table: Table, index: number): boolean {
  const name = table.names[index] ?? "";
  return namesLabel(name, TARGET_WORD) || (!has(name, /^(src|source|client|local)$/) &&
    table.sample.some((row) => isAddress(row[index])));
}

/**
 * The conditions of `where`, as pairs of a name and a value. In a folder or a delay file, a name
 * that is not `known` is meant for other files. Otherwise it is refused, after the text `unknown`.
 */
export function conditionsOf(
  { where, shared, quantity, spell, used }: ReadContext,
  known: (name: string) => boolean,
  unknown: string,
): [name: string, value: string][] {
  const conditions = (where?.split(/,(?=[^,]*=)/) ?? []).flatMap((text): [string, string][] => {
    const at = text.indexOf("=");
    if (at < 1) throw new Refusal(`${spell("where")} takes NAME=VALUE, not ${quote(text)}`);
    const name = text.slice(0, at).trim();
    if (known(name)) return [[name, text.slice(at + 1).trim().toLowerCase()]];
    if (shared || quantity === "delay") return [];
    const other = `a delay file has its own ${spell("delay-where")}`;
    throw new Refusal(`${spell("where")}: ${unknown} ${quote(name)} (${other})`);
  });
  if (conditions.length > 0) used.where = conditions.map((pair) => pair.join("=")).join(",");
  return conditions;
}

/** Asks for one of the `labels` of `name`, on top of what `where` already says. */
export function chooseLabel(name: string, labels: Iterable<string>, options: ReadContext): string {
  const { where, spell } = options;
  const choices = [...labels].slice(0, SHOWN_LABELS)
    .map((label) => spell("where", asArgument(`${where ? `${where},` : ""}${name}=${label}`)));
  return `choose one with ${choices.join(" or ")}`;
}

/** The rows that `where` asks for. */
export function rowsWhere(table: Table, options: ReadContext): Table {
  const isColumn = (name: string): boolean => namedColumn(table, name) !== undefined;
  const tests = conditionsOf(options, isColumn, "no column is called")
    .map(([name, value]) => ({ index: namedColumn(table, name)!, value }));
  if (tests.length === 0) return table;
  return {
    ...table,
    async each(visit): Promise<void> {
      let found = false;
      await table.each((cells, line) => {
        if (!tests.every(({ index, value }) => cells[index]?.toLowerCase() === value)) return;
        found = true;
        visit(cells, line);
      });
      if (found) return;
      const first = tests.map(({ index }) => quote(table.sample[0][index] ?? "")).join(", ");
      throw new Refusal(`no row has ${quote(options.where!)}; the first has ${first}`);
    },
  };
}

interface Candidate {
  readonly index: number;
  readonly name: string;
  readonly labels: Set<string>;
  /** Delays to different hosts are those of different paths, in whatever order they come. */
  readonly isTarget: boolean;
  last?: string;
  changes: number;
  /** Changes between two rows of the same time. */
  changesInPlace: number;
  firstChangeRow?: number;
}

/** Follows the columns that could be labels while a table is read, and keeps none of their cells. */
export class Labels {
  #candidates: Candidate[];
  #rows = 0;
  #repeats = 0;
  #together = 0;
  #maxTogether = 1;
  #lastTime: string | undefined;

  constructor(
    readonly table: Table,
    used: readonly number[],
    readonly timeIndex: number | undefined,
    readonly options: ReadContext,
  ) {
    const isMeasured = (name: string): boolean =>
      namesRate(name) || namesDelay(name) || namesLoss(name) || timeUnitInName(name) !== undefined;
    this.#candidates = indicesWhere(table, (_, i) => !used.includes(i)).flatMap((index) => {
      const name = table.names[index] ?? "", labels = new Set<string>();
      const isTarget = options.quantity === "delay" && holdsTargets(table, index);
      const isLabel = isTarget || !(isMeasured(name) || holdsUnits(table, index));
      return isLabel ? [{ index, name, isTarget, labels, changes: 0, changesInPlace: 0 }] : [];
    });
  }

  watch(cells: readonly string[]): void {
    if (this.#candidates.length === 0) return;
    const time = this.timeIndex === undefined ? undefined : cells[this.timeIndex];
    const inPlace = time !== undefined && time === this.#lastTime;
    this.#lastTime = time;
    this.#together = inPlace ? this.#together + 1 : 1;
    this.#maxTogether = Math.max(this.#maxTogether, this.#together);
    if (inPlace) this.#repeats++;
    for (const candidate of this.#candidates) {
      const label = cells[candidate.index] ?? "";
      if (label === candidate.last || (candidate.isTarget && isMissing(label))) continue;
      if (candidate.last !== undefined) {
        candidate.changes++;
        candidate.firstChangeRow ??= this.#rows;
        if (inPlace) candidate.changesInPlace++;
      }
      if (candidate.labels.add(candidate.last = label).size > MAX_LABELS && !candidate.isTarget) {
        this.#candidates = this.#candidates.filter((other) => other !== candidate);
      }
    }
    this.#rows++;
  }

  #refuse(candidate: Candidate | undefined): void {
    if (!candidate) return;
    const { index, name, labels } = candidate;
    const advice = chooseLabel(name || `${index + 1}`, labels, this.options);
    throw new Refusal(
      `holds ${labels.size} series, told apart by ${labelOf(this.table, index)}; ${advice}`,
    );
  }

  /** Amounts of several streams add up to the link's, unless their total is among them. */
  refuseMixed(addsUp: boolean): void {
    const some = ({ labels }: Candidate, pattern: RegExp): boolean =>
      [...labels].some((label) => pattern.test(label));
    const isDirection = (each: Candidate): boolean =>
      DIRECTIONS.every((pattern) => some(each, pattern)) ||
      (each.labels.size === 2 && has(each.name, /^(direction|dir)$/));
    const takesTurns = (each: Candidate): boolean => {
      const { changes, changesInPlace, labels } = each;
      const isText = ![...labels].some(isNumberLike);
      const isNamed = namesLabel(each.name, SERIES_WORD);
      if (isNamed && changes >= Math.max(this.#rows / 4, 2 * labels.size - 1)) return true;
      // A round of probes visits each of its targets in turn, whatever these are called.
      const isRound = changes >= Math.max(0.9 * (this.#rows - 1), 2 * labels.size - 1) &&
        (isText || has(each.name, /^id$/)) && !has(each.name, /^(status|state|result|error)$/);
      if (isRound && this.options.quantity === "delay") return true;
      const often = this.#repeats >= (isNamed ? 1 : Math.max(this.#rows / 4, 2));
      // Numbers that outnumber the rows of any one time are measurements.
      return often && this.#maxTogether < this.#rows && changesInPlace >= 0.9 * this.#repeats &&
        (labels.size <= this.#maxTogether || isText);
    };
    this.#refuse(
      this.#candidates.find(isDirection) ??
        this.#candidates.find(({ isTarget, labels }) => isTarget && labels.size > 1) ??
        this.#candidates.find((each) =>
          takesTurns(each) && (!addsUp || some(each, /sum|total|^all$/i))
        ),
    );
  }

  /** Where the time starts again, a new label marks another series, unless it counts runs. */
  refuseStacked(row: number): void {
    const changing = this.#candidates.filter(({ firstChangeRow, changes, labels }) =>
      firstChangeRow === row && changes === labels.size - 1
    );
    const named = (word: RegExp): Candidate | undefined =>
      changing.find((each) => has(each.name, word));
    if (!named(RUN_WORD)) this.#refuse(named(SERIES_WORD) ?? changing[0]);
  }
}

/**
 * Rows that share their times with no label between them are several series, or one that is sampled
 * faster than its clock ticks. A wall clock is taken for such, unless the values take turns.
 */
export function refuseRepeatedTimes(time: Column, times: Times, values: Float64Array): void {
  const ticks = times.values, isRepeat = (i: number): boolean => ticks[i] === ticks[i - 1];
  const repeats = ticks.filter((_, i) => isRepeat(i)).length;
  const isCorners = repeats > 0 && ticks.length === 2 * repeats + 2 && !isRepeat(1) &&
    ticks.every((_, i) => i === 0 || isRepeat(i) !== (values[i] === values[i - 1]));
  if (isCorners) throw new Refusal("gives each step twice, as for a plot; write one row for each");
  const size = Math.round(ticks.length / (ticks.length - repeats));
  if (size < 2 || repeats < 2) return;
  const change = (lag: number): number =>
    sum(values.map((value, i) => i < size ? 0 : Math.abs(value - values[i - lag]) || 0));
  const isRegular = ticks.every((_, i) => isRepeat(i) === (i % size > 0));
  const takesTurns = change(1) > 2 * change(size);
  if (!takesTurns && (!isRegular || times.isWallClock)) return;
  const stepMs = takesTurns ? NaN : median(sortedSteps(ticks)) * (times.unit?.ms ?? NaN) / size;
  const ifOne = `; if they are one, give ${time.options.spell("interval", brief(stepMs))}`;
  throw new Refusal(
    `${size} rows share each time in ${time.label}, like several series (directions or streams); ` +
      `keep one, or give each a column of its own${stepMs ? ifOne : ""}`,
    time.lines[1],
  );
}
