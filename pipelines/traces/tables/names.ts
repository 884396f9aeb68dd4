/** What the name of a column says about it. */
import { SECONDS, spaced, type TimeUnit, timeUnitInName, tokensOf, unitInName } from "./units.ts";

/** Names such as `PINGMIN` and `avgrtt` join two words. */
const JOINED = /s?rtt(?:s\b)?|(?<=^|[^a-z]|min|max|avg|mean)ping(?:s\b)?/g;

export function wordsOf(name: string): string[] {
  return spaced(name).toLowerCase().replace(JOINED, " $& ")
    .replace(/(round|one|two|2)[\W_]?(trip|way)/g, " $1$2 ").replace("2way", "twoway")
    .split(/[^a-zµμ]+/).filter(Boolean);
}

export const has = (name: string, word: RegExp): boolean =>
  wordsOf(name).some((each) => word.test(each));

/** Whether the name consists of such words and a unit of time. */
export const hasOnly = (name: string, ...words: RegExp[]): boolean =>
  wordsOf(name).every((each) => words.some((word) => word.test(each)) || timeUnitInName(each));

export const RATE_WORD =
  /throughput|goodput|bandwidth|bitrate|datarate|^(capacity|rates?|bw|th?r?put|thr)$/;
/** Words that make a "rate" or a count of packets something other than the link's. */
export const NOT_RATE_WORD =
  /^(loss|lost|drops?|dropped|error|frame|sampl(e|ing)|retrans\w*|queue|buffer|size|id|hz|mhz)$/;
/** G-NetTrack's two rates, both in kbit/s. */
export const G_NETTRACK_RATE = /^[du]l[_ ]bitrate$/i;

export function isRateName(name: string): boolean {
  return (has(name, RATE_WORD) || unitInName(name)?.perSecond === true) &&
    !has(name, NOT_RATE_WORD);
}

/** Whether a column of this name holds a rate, or an amount of data. */
export function namesRate(name: string): boolean {
  return isRateName(name) || (unitInName(name) !== undefined && !has(name, NOT_RATE_WORD));
}

export const RTT_WORD = /^(s?rtts?|rtd|pings?|roundtrip|twoway)$/;
const ONE_WAY_WORD = /^(owd|oneway|half)$/;
const DELAY_WORD = /^(owd|oneway|delays?|latency|latencies)$/;
/** People use these for a round trip as well as for one way. */
const EITHER_WORD = /^(latency|latencies|lag|response|reply|echo|icmp)$/;
const STATISTIC_WORD = /^(min|max|avg|average|mean|median|best|worst|last|p\d*)$/;
/** Words that make a delay something other than the path's. */
const NOT_DELAY_WORD =
  /^(jitter|var|variation|stdd?ev|std|m?dev|noise|queue|queue?ing|max|seq|count|interval)$/;
const LOSS_WORD = /^(loss|losses|lost|plr|lossrate|drops?|dropped)$/;

export function namesDelay(name: string): boolean {
  return (has(name, RTT_WORD) || has(name, DELAY_WORD)) &&
    !has(name, NOT_DELAY_WORD) && !has(name, LOSS_WORD);
}

export const namesValues = (name: string): boolean => namesRate(name) || namesDelay(name);

/** Undefined if the name may mean either. ping calls its RTTs `time`, `min` and `avg`. */
export function delayKindOf(name: string): "rtt" | "one-way" | undefined {
  if (has(name, RTT_WORD)) return has(name, ONE_WAY_WORD) ? undefined : "rtt";
  if (has(name, ONE_WAY_WORD) || has(name, /^delays?$/)) return "one-way";
  const isPings = has(name, STATISTIC_WORD) || (has(name, /^time$/) && hasOnly(name, /^time$/));
  return has(name, EITHER_WORD) || isPings ? undefined : "one-way";
}

/** A delay is never in minutes, and `us_east_rtt` need not be in microseconds. */
export function delayUnitOf(name: string): TimeUnit | "unclear" | undefined {
  const tokens = tokensOf(name.replace(/(rtt|ping)([mun]s)\b/i, "$1 $2"))
    .filter((token) => !STATISTIC_WORD.test(token) && !/^\d+$/.test(token));
  const inBrackets = /[([]([^()[\]]*)[)\]]/.exec(name)?.[1] ?? "";
  const unit = [inBrackets, tokens.at(-1) ?? "", tokens.filter((t) => !/^[un]?s$/.test(t)).join()]
    .map(timeUnitInName).find((each) => each && each.ms <= SECONDS.ms);
  return unit ?? (tokens.some((token) => /^[un]?s$/.test(token)) ? "unclear" : undefined);
}

/** Path loss is a radio's, in dB. */
export const namesLoss = (name: string): boolean =>
  has(name, LOSS_WORD) && !has(name, /^(path|db|d)$/);

export const TIME_WORD =
  /^(t|ts|time|timestamps?|datetime|date|epoch|elapsed|clock|start|starttime|begin|from|end|utc|unixtime)$/;
const AXIS = /^(x[_ ]?(values|axis)|times)$/i;
export const SPAN_WORD = /^(durations?|dur|interval|dt)$/;

/** Whether a column holds a measurement that comes in units of time, or per time as km/h does. */
export function namesTimed(name: string): boolean {
  return [RTT_WORD, DELAY_WORD, /^(jitter|queue|speed|max)$/].some((word) => has(name, word)) ||
    /\/\s*[hs]\b/i.test(name) || (has(name, /^min$/) && !has(name, TIME_WORD));
}

/** A rate, a delay or the length of a row may be named with words of time, and is no time. */
export function namesMeasurement(name: string): boolean {
  return namesRate(name) || namesTimed(name) || has(name, SPAN_WORD);
}

export function namesTime(name: string): boolean {
  if (namesMeasurement(name)) return false;
  return has(name, TIME_WORD) || timeUnitInName(name) !== undefined || AXIS.test(name);
}

/** Whether the name shows that a column is no rate, whatever its values are. */
export function namesOther(name: string): boolean {
  return namesTime(name) || namesDelay(name) || namesLoss(name) || has(name, SPAN_WORD) ||
    has(name, /^(index|idx|seq|jitter)$/) || /^xs?$/i.test(name);
}

/** A name may be typed in any case, and without the unit in brackets at its end. */
export function isNamed(name: string, typed: string): boolean {
  const [own, wanted] = [name, typed].map((text) => text.trim().toLowerCase());
  return own === wanted || own.replace(/ ?[([][^([]*[)\]]$/, "") === wanted;
}
