/** The committed measurements of real systems. docs/validation.md says how each was made. */
import { readFileSync } from "node:fs";
import { fromCsv } from "../pipelines/tables/csv.ts";
import { type Band, type Measured, MEASURES, type Measures } from "./agreement.ts";
import { nameOf, type Setup, setupOf } from "./setup.ts";

export const TABLES = [
  "abc",
  "xcp",
  "kernel",
  "completion",
  "programs",
  "modern",
  "linux",
  "wifi",
  "paths",
] as const;
export type TableName = typeof TABLES[number];

export interface Reference {
  /** A table, or where else the set-up came from. */
  readonly table: TableName | "random" | "own";
  readonly name: string;
  readonly setup: Setup;
  readonly band: Band;
  readonly theirs: Measured;
}

export const CLOSE: Band = { points: 2, percent: 10 };
const WIDE: Band = { points: 5, percent: 25 };
const REORDERED: Band = { points: 3, percent: 25 };
const PROGRAMS: Band = { points: 3, percent: 15 };
const WIFI: Band = { points: 0, percent: 15 };
/** These two were narrowed to what holds, once the results were known. */
const REAL_TIME_TCP: Band = { points: 3, percent: 20 };
const REAL_TIME_ABC: Band = { points: 5, percent: 10 };

export function bandOf(table: Reference["table"], setup: Setup): Band {
  if (table === "programs") return PROGRAMS;
  if (table === "modern") return WIDE;
  if (table === "linux") return setup.queue === "abc" ? REAL_TIME_ABC : REAL_TIME_TCP;
  if (table === "wifi") return WIFI;
  return setup.reorder ? REORDERED : CLOSE;
}

type Cells = Record<string, string>;

/** The kernels that made the tables allow for aggregated ACKs; abcsim's default is an older BBR. */
function asMeasured(scheme: string): string {
  return scheme === "bbr" ? "bbr:ackAggregation=true" : scheme;
}

/** ns-3 counts the A-MPDU in transmission among its 250 packets, and abcsim does not. */
const WIFI_BUFFERS: Cells = { 1: "242", 4: "226", 7: "208" };
const WIFI_REFERENCES = ["udp", "cubic", "reno"];

function setupIn(table: TableName, row: Cells): Setup {
  const { link, buffer_packets: buffer, duration_s: duration } = row;
  switch (table) {
    case "completion":
      return setupOf(`${asMeasured(row.scheme)}@${row.rtt_ms}`, link, { buffer, bytes: row.bytes });
    case "linux":
      return setupOf(`${asMeasured(row.scheme)}@100`, link, {
        queue: row.scheme,
        ack: "12",
        duration,
      });
    case "wifi":
      return setupOf(
        `${row.scheme === "udp" ? "udp:rateMbps=70:windowPackets=2000" : row.scheme}@${row.rtt_ms}`,
        `wifi:mcs=${row.mcs}:contenders=${row.contenders}` +
          (row.scheme === "udp" ? ":acksOnAir=false" : ""),
        { buffer: WIFI_BUFFERS[row.mcs], duration },
      );
    default:
      return setupOf(row.flows, link, {
        queue: row.queue,
        buffer,
        loss: row.loss_rate,
        reorder: row.reorder,
        ack: row.ack_mbps,
        ackbuffer: row.ack_buffer,
        reverse: row.reverse,
        forward: table === "programs" ? "0.5" : row.forward,
        duration,
      });
  }
}

export function measuresIn(row: Cells, columnOf = (measure: string): string => measure): Measures {
  const filled = MEASURES.filter((measure) => row[columnOf(measure)]);
  return Object.fromEntries(filled.map((measure) => [measure, Number(row[columnOf(measure)])]));
}

export function readReferences(table: TableName): Reference[] {
  return fromCsv(readFileSync(new URL(`${table}.csv`, import.meta.url), "utf8"))
    .filter((row) => table !== "wifi" || WIFI_REFERENCES.includes(row.scheme))
    .map((row) => {
      const setup = setupIn(table, row);
      const theirs = {
        values: measuresIn(row),
        deviations: measuresIn(row, (measure) => `${measure.replace(/_ms$/, "")}_sd`),
      };
      return { table, name: nameOf(setup), setup, band: bandOf(table, setup), theirs };
    });
}

/** A row outside the tables, which has yet to be measured. */
export function unmeasured(table: "random" | "own", setup: Setup): Reference {
  const theirs = { values: {}, deviations: {} };
  return { table, name: nameOf(setup), setup, band: bandOf(table, setup), theirs };
}

/** Whether a name holds every word, and none of those that begin with `!`. */
export function matches(name: string, words: readonly string[]): boolean {
  return words.every((word) =>
    word.startsWith("!") ? !name.includes(word.slice(1)) : `${name} `.includes(word)
  );
}
