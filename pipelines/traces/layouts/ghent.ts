/**
 * The Ghent 4G and Oslo HSDPA logs: wall clock, ms since the start, latitude, longitude, bytes
 * since the row above, and ms since the row above.
 */
import { counted } from "../../tables/words.ts";
import { traceOfSpans } from "./builder.ts";
import { everyNumberIn } from "../tables/numbers.ts";
import { type Table, takeColumns } from "../tables/table.ts";
import type { ReadContext, Reading } from "../types.ts";

const WIDTH = 6;
const [ELAPSED, BYTES, INTERVAL] = [1, 4, 5];
/** The two clocks are rounded separately. */
const TOLERANCE_MS = 2;

/** The layout shows in the last column being the step of the second, whatever the wall clock is. */
export function isGhent(table: Table): boolean {
  if (table.names.length > 0 || table.width !== WIDTH) return false;
  const whole = (cell = ""): number => Number(cell.replace(/[.,](?=\d{3}(\D|$))|[.,]0+$|\s/g, ""));
  const agreeing = table.sample.slice(1).filter((row, above) => {
    const stepMs = whole(row[ELAPSED]) - whole(table.sample[above][ELAPSED]);
    return stepMs > TOLERANCE_MS && Math.abs(stepMs - whole(row[INTERVAL])) <= TOLERANCE_MS;
  });
  return agreeing.length > (table.sample.length - 1) / 2;
}

export async function readGhent(table: Table, options: ReadContext): Promise<Reading> {
  const columns = await takeColumns(table, [BYTES, INTERVAL], options);
  const [bytes, durationsMs] = columns.map(everyNumberIn);
  return {
    trace: traceOfSpans({ durationsMs, bytes, lines: columns[0].lines }),
    format: "ghent",
    how: `${counted(bytes.length, "row")} of bytes (column 5) over milliseconds (column 6)`,
  };
}
