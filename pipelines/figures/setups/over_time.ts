/** The set-up of Figure 1, which several figures share: single flows on the downlink, over time. */
import { traceLink } from "../../../core/scenario/path.ts";
import type { SchemeConfig } from "../../run/configs.ts";
import { type TimeRow, timeRows } from "../../tables/time_rows.ts";
import type { Done, FigureContext } from "../figure.ts";
import { OUR_DOWNLINK, type SchemeRun, schemeRun } from "./cellular.ts";

export const BIN_MS = 250;
const SHOWN_S = 30;

export const OVER_TIME_OURS = [
  OUR_DOWNLINK,
  `The first ${SHOWN_S} s are drawn, in bins of ${BIN_MS} ms; claims are on the whole run`,
];

export function overTime(config: SchemeConfig, { downlink }: FigureContext): SchemeRun {
  return schemeRun(config, { link: traceLink(downlink), binMs: BIN_MS });
}

export function shownRows(runs: Done<SchemeRun>[]): TimeRow[] {
  return runs.flatMap(({ scheme, result }) => timeRows(scheme, result, SHOWN_S));
}
