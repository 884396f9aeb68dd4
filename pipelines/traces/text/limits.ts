import { LIMITS } from "../../../core/input/limits.ts";

export const MIB = 2 ** 20;

/** Bounds on a trace file. Sizes are counted after unzipping. */
export const TRACE_LIMITS = {
  /** Layouts with a line for each packet are streamed. 15 minutes at 1 Gbit/s take 490 MiB. */
  fileBytes: 2048 * MIB,
  /** Tables and JSON are held in memory while they are read. */
  tableBytes: 256 * MIB,
  jsonBytes: 64 * MIB,
  tableRows: 5_000_000,
  lineLength: 65_536,
  durationMs: LIMITS.durationS * 1000,
  rateMbps: LIMITS.rateMbps,
} as const;
