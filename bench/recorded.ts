/** Holds each finding against the range that `recorded.csv` gives it. */
import { readFileSync } from "node:fs";
import { fromCsv } from "../pipelines/tables/csv.ts";
import { besideBench, type Finding } from "./measure.ts";

/** `worse` is `higher`, `lower` or `either`. A value fails if it is `margin` times beyond the range. */
export const RECORDED = fromCsv(readFileSync(besideBench("recorded.csv"), "utf8"));

export interface Judged extends Finding {
  readonly recorded?: [low: number, high: number];
  readonly atLeast?: number;
  readonly atMost?: number;
  readonly verdict: "met" | "MISSED" | "not measured" | "";
}

export function judged(finding: Finding): Judged {
  const { name, value } = finding;
  const row = RECORDED.find(({ measure }) => measure === name);
  if (value === undefined) return { ...finding, verdict: "not measured" };
  if (!row) return { ...finding, verdict: "" };
  const [low, high, margin] = [row.low, row.high, row.margin].map(Number);
  const atLeast = row.worse === "higher" ? undefined : low / margin;
  const atMost = row.worse === "lower" ? undefined : high * margin;
  const isMet = value >= (atLeast ?? 0) && value <= (atMost ?? Infinity);
  return { ...finding, recorded: [low, high], atLeast, atMost, verdict: isMet ? "met" : "MISSED" };
}
