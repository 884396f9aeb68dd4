/** Reads a trace or a delay in any layout that we know, which is told from the content. */
import { lookUp, refuse, rethrow } from "../../../core/input/errors.ts";
import { traceMeanMbps } from "../../../core/trace.ts";
import { asFlag, counted, type Spelling } from "../../tables/words.ts";
import { type DelimitedTable, delimitedTable } from "../tables/delimited.ts";
import { isJson, jsonTable, parseJson } from "../tables/json.ts";
import { namesValues } from "../tables/names.ts";
import { unitOfCell } from "../tables/numbers.ts";
import { parseUnit, timeUnitInName, UNIT_EXAMPLES } from "../tables/units.ts";
import { TRACE_LIMITS } from "../text/limits.ts";
import { quote, Refusal } from "../text/refusal.ts";
import { headOf, type Source, type Text } from "../text/text.ts";
import type { DelayOptions, ReadContext, Reading, ReadOptions } from "../types.ts";
import { type DelayReading, readDelays } from "./delay.ts";
import { isGhent, readGhent } from "./ghent.ts";
import { iperfRtts, isIperfText, readIperfJson, readIperfText } from "./iperf.ts";
import { isLinkLog, readLinkLog } from "./link_log.ts";
import { MAHIMAHI_UNIT, readMahimahi, SURE_LINES } from "./mahimahi.ts";
import { irttTable, isPing, pingTable } from "./probes.ts";
import { readRates } from "./rates.ts";
import { isSaturator, readSaturator } from "./saturator.ts";

const CHOICES = { stamp: ["start", "end"], decimal: ["point", "comma"], kind: ["one-way", "rtt"] };

function checkOptions(options: Omit<ReadContext, "used">): void {
  const { unit, timeUnit, intervalMs, quantity, spell } = options;
  for (const name of ["stamp", "decimal", "kind"] as const) {
    if (options[name] !== undefined) lookUp(name, options[name], CHOICES[name], spell(name));
  }
  const checkUnit = (flag: string, text: string | undefined, isRate: boolean): void => {
    if (text === undefined) return;
    if (isRate ? text === MAHIMAHI_UNIT || parseUnit(text) : timeUnitInName(text)) return;
    const valid = isRate ? `${UNIT_EXAMPLES}; or ${MAHIMAHI_UNIT}` : "ns, us, ms, s, min, h";
    refuse(spell(flag), `unknown unit ${quote(text)} (valid: ${valid})`);
  };
  checkUnit("unit", unit, quantity === "rate");
  checkUnit("time-unit", timeUnit, false);
  if (intervalMs !== undefined && !(intervalMs > 0 && intervalMs <= TRACE_LIMITS.durationMs)) {
    refuse(spell("interval"), `must be above 0 and at most ${TRACE_LIMITS.durationMs} ms`);
  }
}

const noted = <T extends { how: string }>(reading: T, note: string | false): T =>
  note ? { ...reading, how: `${reading.how}; ${note}` } : reading;

const titleNote = ({ titleLines }: DelimitedTable): string | false =>
  titleLines > 0 && `${counted(titleLines, "line")} of text above the data skipped`;

function isLongSortedList(head: readonly string[]): boolean {
  const numbers = head.filter((line) => /^\s*\d+\s*$/.test(line)).map(Number);
  return numbers.length >= SURE_LINES && numbers.every((n, i) => i === 0 || n >= numbers[i - 1]);
}

/** One column holds delivery times, unless its header, its fractions or the user say rates. */
function holdsTimes(table: DelimitedTable, head: readonly string[], options: ReadOptions): boolean {
  if (table.width > 1) return false;
  if (options.unit === MAHIMAHI_UNIT) return true;
  if (table.names.some(namesValues) || parseUnit(unitOfCell(table.sample[0][0]))) return false;
  if (options.shared && isLongSortedList(head)) return true;
  if (options.unit !== undefined || options.intervalMs !== undefined) return false;
  return !table.sample.slice(0, 2).some(([cell]) => /[.,]\d/.test(cell));
}

/** Says so if the user gave options to a layout that has no use for them. */
function unaided(reading: Reading, options: ReadContext): Reading {
  const given = (options.unit ?? options.column ?? options.intervalMs) !== undefined;
  if (!given || options.shared || options.unit === MAHIMAHI_UNIT) return reading;
  const flags = ["unit", "column", "interval"].map((flag) => options.spell(flag));
  return noted(reading, `${flags.join(", ")} do not apply`);
}

async function readText(source: Text, options: ReadContext): Promise<Reading> {
  const [head, text] = await headOf(source);
  if (isIperfText(head)) return unaided(await readIperfText(text, options), options);
  if (isPing(head)) throw new Refusal(`holds only RTTs; give it to ${options.spell("delay")}`);
  if (isJson(head)) {
    const document = await parseJson(text);
    const iperf = readIperfJson(document, options);
    return iperf ? unaided(iperf, options) : await readRates(...jsonTable(document, options));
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
    ? unaided(await readGhent(table, options), options)
    : await readRates(table, options);
  return noted(reading, titleNote(table));
}

/** No link is this slow. */
const MIN_CREDIBLE_MBPS = 0.001;

/** A unit that is meant for other files of a folder must not spoil one that can be read without. */
async function readSource(source: Source, options: Omit<ReadContext, "used">): Promise<Reading> {
  const readWith = async (given: typeof options): Promise<Reading> => {
    const used = {};
    const reading = await source((text) => readText(text, { ...given, used }));
    return { ...reading, usedOptions: used };
  };
  const reading = readWith(options);
  if (!options.shared || options.unit === undefined) return await reading;
  const meanMbps = await reading.then(({ trace }) => traceMeanMbps(trace), () => 0);
  if (meanMbps >= MIN_CREDIBLE_MBPS) return await reading;
  const alone = await readWith({ ...options, unit: undefined }).catch(() => undefined);
  if (alone?.format !== "pensieve") return await reading;
  return noted(alone, `not in ${options.unit}, which would leave next to nothing`);
}

/** What is unclear or wrong is an InputError that begins with `place`. */
export function parseTrace(
  source: Source,
  place: string,
  options: ReadOptions,
  spell = asFlag,
): Promise<Reading> {
  const context = { ...options, quantity: "rate", spell } as const;
  checkOptions(context);
  return readSource(source, context).catch((error) => rethrow(place, error));
}

async function readDelayText(source: Text, options: ReadContext): Promise<DelayReading> {
  const [head, text] = await headOf(source);
  if (isIperfText(head)) throw new Refusal("iperf's text has no RTTs; run iperf3 with --json");
  if (isPing(head)) return await readDelays(await pingTable(text), options);
  if (isJson(head)) {
    const document = await parseJson(text);
    const known = iperfRtts(document, options) ?? irttTable(document);
    return await (known ? readDelays(known, options) : readDelays(...jsonTable(document, options)));
  }
  const table = delimitedTable(head, text);
  return noted(await readDelays(table, options), titleNote(table));
}

/** As `parseTrace`, for a delay. */
export function parseDelay(
  source: Source,
  place: string,
  options: DelayOptions,
  spelling = asFlag,
): Promise<DelayReading> {
  // A delay file has its own version of most flags.
  const spell: Spelling = (flag, value) =>
    spelling(["where", "stamp", "loss"].includes(flag) ? flag : `delay-${flag}`, value);
  const context = { ...options, quantity: "delay", spell, used: {} } as const;
  checkOptions(context);
  return source((text) => readDelayText(text, context)).catch((error) => rethrow(place, error));
}
