/** Claims of the paper, and how a measurement becomes a verdict. */
import { clamp } from "../../core/units.ts";

/** "direction": outside the tolerance, with an effect of the paper's sign and roughly its size. */
export const VERDICTS = ["reproduced", "direction", "not reproduced"] as const;
export type Verdict = typeof VERDICTS[number];

export interface Claim {
  /** Unique within the figure; the figure's id is put before it, as in `fig7.downlink`. */
  readonly id: string;
  readonly claim: string;
  readonly paper: string;
  readonly measured: string;
  readonly band: string;
  readonly verdict: Verdict;
  /** Where repeats were run: how many of them gave this verdict, and how many there were. */
  readonly held?: number;
  readonly repeats?: number;
}

interface Measurement {
  id: string;
  claim: string;
  measured: number;
  /** Written straight after each number, such as " ms", "%" or "×". */
  unit?: string;
  /** Decimals shown of the measurement. Default 2. */
  digits?: number;
  /**
   * The value at which the comparison would be a tie: 1 for a ratio, 0 for a difference. Without
   * one, a miss has no direction and is not reproduced.
   */
  tie?: number;
  /**
   * For a difference: what it is a difference from, such as 100 for a gain in percent. This turns
   * the value into a ratio, whose logarithm is the effect.
   */
  base?: number;
  /** The ratio in the paper, where that is neither its value over `tie` nor an end of the tolerance. */
  paperRatio?: number;
}

/** An effect has the paper's direction only within this factor of the paper's, either way. */
const MAX_EFFECT_FACTOR = 3;

function hasDirection(m: Measurement, paper: number): boolean {
  const { tie, base = tie } = m;
  if (tie === undefined || base === undefined) return false;
  const ratioOf = (value: number): number => 1 + (value - tie) / base;
  const size = Math.log(ratioOf(m.measured)) / Math.log(m.paperRatio ?? ratioOf(paper));
  return size >= 1 / MAX_EFFECT_FACTOR && size <= MAX_EFFECT_FACTOR;
}

function shown(value: number, unit = ""): string {
  return `${Number(value.toPrecision(4))}${unit}`;
}

function judge(
  m: Measurement,
  band: Pick<Claim, "paper" | "band">,
  inside: boolean,
  paper: number,
): Claim {
  const isNumber = Number.isFinite(m.measured);
  return {
    id: m.id,
    claim: m.claim,
    ...band,
    measured: isNumber ? `${m.measured.toFixed(m.digits ?? 2)}${m.unit ?? ""}` : "none",
    verdict: inside ? "reproduced" : hasDirection(m, paper) ? "direction" : "not reproduced",
  };
}

/** The paper gives a value; the tolerance is `plusMinus` in its unit, or `percent` of it. */
export function near(
  m: Measurement & { paper: number } & ({ plusMinus: number } | { percent: number }),
): Claim {
  const margin = "percent" in m ? m.paper * m.percent / 100 : m.plusMinus;
  const band = `${shown(m.paper - margin)} to ${shown(m.paper + margin, m.unit)}`;
  const inside = Math.abs(m.measured - m.paper) <= margin;
  return judge(m, { paper: shown(m.paper, m.unit), band }, inside, m.paper);
}

/** The tolerance is a range or a one-sided bound; `paper` says in a few words what the paper has. */
export function within(
  m: Measurement & {
    paper: string;
    atLeast?: number;
    above?: number;
    atMost?: number;
    below?: number;
  },
): Claim {
  const { measured, unit, atLeast, above, atMost, below } = m;
  const inside = measured >= (atLeast ?? -Infinity) && measured > (above ?? -Infinity) &&
    measured <= (atMost ?? Infinity) && measured < (below ?? Infinity);
  const bounds = Object.entries({ "≥": atLeast, ">": above, "≤": atMost, "<": below })
    .flatMap(([sign, bound]) => bound === undefined ? [] : [`${sign} ${shown(bound, unit)}`]);
  const band = atLeast !== undefined && atMost !== undefined
    ? `${shown(atLeast)} to ${shown(atMost, unit)}`
    : bounds.join(" and ");
  const nearerEnd = clamp(measured, atLeast ?? above ?? -Infinity, atMost ?? below ?? Infinity);
  return judge(m, { paper: m.paper, band }, inside, nearerEnd);
}

/** A claim that is simply true or false. */
export function holds({ ok, ...claim }: Omit<Claim, "verdict"> & { ok: boolean }): Claim {
  return { ...claim, verdict: ok ? "reproduced" : "not reproduced" };
}

/** How many claims got each verdict. */
export function tally(claims: readonly Pick<Claim, "verdict">[]): Record<Verdict, number> {
  const counts = { "reproduced": 0, "direction": 0, "not reproduced": 0 };
  for (const { verdict } of claims) counts[verdict]++;
  return counts;
}
