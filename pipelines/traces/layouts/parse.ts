/** Reads a trace in any layout that we know, which is told from the content and not the name. */
import { refuse, rethrow } from "../../../core/input/errors.ts";
import { traceMeanMbps } from "../../../core/trace.ts";
import { asFlag, counted, type Spelling } from "../../tables/words.ts";
import { namesRate } from "../tables/columns.ts";
import { type DelimitedTable, delimitedTable } from "../tables/delimited.ts";
import { isJson, jsonTable, parseJson } from "../tables/json.ts";
import { unitOfCell } from "../tables/numbers.ts";
import { parseUnit, UNIT_EXAMPLES } from "../tables/rate_units.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { quote, Refusal } from "../text/refusal.ts";
import { headOf, type Source, type Text } from "../text/text.ts";
import type { ReadContext, Reading, ReadOptions } from "../types.ts";
import { isGhent, readGhent } from "./ghent.ts";
import { isIperfText, readIperfJson, readIperfText } from "./iperf.ts";
import { isLinkLog, readLinkLog } from "./link_log.ts";
import { MAHIMAHI_UNIT, readMahimahi, SURE_LINES } from "./mahimahi.ts";
import { readRates } from "./rates.ts";
import { isSaturator, readSaturator } from "./saturator.ts";

function checkOptions({ unit, intervalMs, stamp }: ReadOptions, spell: Spelling): void {
  if (stamp !== undefined && stamp !== "start" && stamp !== "end") {
    refuse(spell("stamp"), `must be start or end, not ${quote(stamp)}`);
  }
  if (unit !== undefined && unit !== MAHIMAHI_UNIT && !parseUnit(unit)) {
    const valid = `${UNIT_EXAMPLES}; or ${MAHIMAHI_UNIT}`;
    refuse(spell("unit"), `unknown unit ${quote(unit)} (valid: ${valid})`);
  }
  if (intervalMs !== undefined && !(intervalMs > 0 && intervalMs <= TRACE_LIMITS.durationMs)) {
    refuse(spell("interval"), `must be above 0 and at most ${TRACE_LIMITS.durationMs} ms`);
  }
}

function isLongSortedList(head: readonly string[]): boolean {
  const numbers = head.filter((line) => /^\s*\d+\s*$/.test(line)).map(Number);
  return numbers.length >= SURE_LINES && numbers.every((n, i) => i === 0 || n >= numbers[i - 1]);
}

/** One column holds delivery times, unless its header, its fractions or the user say rates. */
function holdsTimes(table: DelimitedTable, head: readonly string[], options: ReadOptions): boolean {
  if (table.width > 1) return false;
  if (options.unit === MAHIMAHI_UNIT) return true;
  if (table.names.some(namesRate) || parseUnit(unitOfCell(table.sample[0][0]))) return false;
  if (options.shared && isLongSortedList(head)) return true;
  if (options.unit !== undefined || options.intervalMs !== undefined) return false;
  return !table.sample.slice(0, 2).some(([cell]) => /[.,]\d/.test(cell));
}

/** Says so if the user gave options to a layout that has no use for them. */
function unaided(reading: Reading, options: ReadContext): Reading {
  const given = (options.unit ?? options.column ?? options.intervalMs) !== undefined;
  if (!given || options.shared || options.unit === MAHIMAHI_UNIT) return reading;
  const [unit, column, interval] = ["unit", "column", "interval"].map((flag) =>
    options.spell(flag)
  );
  return { ...reading, how: `${reading.how}; ${unit}, ${column} and ${interval} do not apply` };
}

async function readText(source: Text, options: ReadContext): Promise<Reading> {
  const [head, text] = await headOf(source);
  if (isIperfText(head)) return unaided(await readIperfText(text, options), options);
  if (isJson(head)) {
    const document = await parseJson(text);
    const iperf = readIperfJson(document, options);
    return iperf
      ? unaided(iperf, options)
      : await readRates(...jsonTable(document, options, namesRate));
  }
  if (options.where !== undefined && !options.shared && isLinkLog(head)) {
    const cause = "does not apply to a link's log, whose flows share one capacity";
    throw new Refusal(`${options.spell("where")} ${cause}`);
  }
  if (isLinkLog(head)) return unaided(await readLinkLog(text), options);
  if (isSaturator(head)) return unaided(await readSaturator(text), options);
  const table = delimitedTable(head, text);
  const reading = holdsTimes(table, head, options)
    ? unaided(await readMahimahi(text, table.firstLine, options), options)
    : isGhent(table) && (options.column === undefined || options.shared)
    ? unaided(await readGhent(table), options)
    : await readRates(table, options);
  const skipped = table.titleLines > 0
    ? `; ${counted(table.titleLines, "line")} of text above the data skipped`
    : "";
  return { ...reading, how: reading.how + skipped };
}

/** No link is this slow. */
const MIN_CREDIBLE_MBPS = 0.001;

/** A unit that is meant for other files of a folder must not spoil one that can be read without. */
async function readSource(source: Source, options: ReadOptions, spell: Spelling): Promise<Reading> {
  const readWith = async (given: ReadOptions): Promise<Reading> => {
    const used = {};
    const reading = await source((text) => readText(text, { ...given, spell, used }));
    return { ...reading, usedOptions: used };
  };
  const reading = readWith(options);
  if (!options.shared || options.unit === undefined) return await reading;
  const meanMbps = await reading.then(({ trace }) => traceMeanMbps(trace), () => 0);
  if (meanMbps >= MIN_CREDIBLE_MBPS) return await reading;
  const alone = await readWith({ ...options, unit: undefined }).catch(() => undefined);
  if (alone?.format !== "pensieve") return await reading;
  return {
    ...alone,
    how: `${alone.how}; not in ${options.unit}, which would leave next to nothing`,
  };
}

/** What is unclear or wrong is an InputError that begins with `place`. */
export function parseTrace(
  source: Source,
  place: string,
  options: ReadOptions,
  spell = asFlag,
): Promise<Reading> {
  checkOptions(options, spell);
  return readSource(source, options, spell).catch((error) => rethrow(place, error));
}
