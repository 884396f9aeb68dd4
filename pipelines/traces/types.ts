import type { Trace, Traces } from "../../core/trace.ts";
import type { Spelling } from "../tables/words.ts";

/** What the user says about a file that does not say it itself. */
export interface ReadOptions {
  /** The unit of the values, as in `Mbps` or `bytes`; `mahimahi` for delivery times. */
  readonly unit?: string;
  /** The column that holds the rate: its name, or its number counted from 1. */
  readonly column?: string;
  /** The time that each row covers. */
  readonly intervalMs?: number;
  /** The column that holds the time of each row, or its length. */
  readonly timeColumn?: string;
  /** The unit of that column, as in `s` or `ms`. For `14:10`, the unit of the last field. */
  readonly timeUnit?: string;
  /** `point` or `comma`: the decimal mark, where numbers such as `1.500` leave it open. */
  readonly decimal?: string;
  /** `NAME=VALUE`, or several with commas: only such rows are read. Picks one of several series. */
  readonly where?: string;
  /** `start` or `end`: what a row's time marks. The row then holds however far off the next is. */
  readonly stamp?: string;
  /** The options are meant for many files, so a file that is clear by itself ignores them. */
  readonly shared?: boolean;
}

/** What a real link did, from an `mm-link` log. Times are those of the log's trace. */
export interface LinkLog {
  /** The mean size of an opportunity as the log counts it; Mahimahi's is 1504. */
  readonly opportunityBytes: number;
  /** One entry for each millisecond in which packets left. */
  readonly departures: {
    readonly timesMs: readonly number[];
    readonly bytes: readonly number[];
    readonly packets: readonly number[];
    readonly queueSumMs: readonly number[];
  };
  /** How many packets waited for each number of milliseconds. */
  readonly packetsByQueueMs: ReadonlyMap<number, number>;
  /** Packets that the link dropped. */
  readonly drops: number;
}

/** A trace, and how its file was read. */
export interface LoadedTrace {
  /** The file's base name. */
  readonly name: string;
  /** Give it to `simulate` in `traces`. */
  readonly trace: Trace;
  /** The layout, such as "mahimahi" or "table". */
  readonly format: string;
  /** One line that says how the file was read. It does not repeat the name. */
  readonly how: string;
  /** Present if the file is a link's log. */
  readonly log?: LinkLog;
  /** The file's columns of delay or loss, which are no part of `trace`. */
  readonly unused?: readonly UnusedColumn[];
  /** The options that the reader used. With just these, the file gives the same trace again. */
  readonly usedOptions?: ReadOptions;
}

/** A set of traces, and where they came from. */
export interface LoadedTraceSet {
  /** `paper`, `lte`, `synthetic`, or the base name of the user's folder. */
  readonly name: string;
  /** `synthetic` traces are generated, so their results are not those of the recordings. */
  readonly kind: "recorded" | "synthetic" | "user";
  /** The traces by name, as `simulate` takes them. */
  readonly traces: Traces;
  /** The name of the trace for an experiment that needs one downlink. */
  readonly downlink: string;
  /** The name of the trace for an experiment that needs one uplink. */
  readonly uplink: string;
  /** Lines that say how a folder's files were read, and which were skipped. */
  readonly notes: readonly string[];
}

/** A column of delay or loss in a trace's file. */
export interface UnusedColumn {
  /** What it holds. */
  readonly kind: "delay" | "loss";
  /** Its name, or its number counted from 1. */
  readonly column: string;
  /** One line that says what the column holds, and which flags bring it into a run. */
  readonly note: string;
}

/** As for a trace, but `unit` is one of time and `column` holds the delay. */
export interface DelayOptions extends Omit<ReadOptions, "shared"> {
  /** `one-way`, or `rtt` for values that are to be halved. */
  readonly kind?: string;
}

/** The rows that a series was read from. With these, a delay can keep in step with a trace. */
export interface Rows {
  /** The same for two series of the same rows of one table. */
  readonly key: string;
  readonly durationsMs: Float64Array;
  /** The step between rows, if the user gave it. */
  readonly intervalMs?: number;
  /** Of a delay: its value in each row. */
  readonly oneWayMs?: Float64Array;
}

/** A one-way delay over time. Each value holds for `intervalMs`. */
export interface LoadedDelay {
  readonly name: string;
  readonly intervalMs: number;
  readonly oneWayMs: number[];
  readonly rows?: Rows;
  /** The name of the delays' column. Empty if the file gives it none. */
  readonly columnName?: string;
  /** One line that says how the file was read. It does not repeat the name. */
  readonly how: string;
}

/** What the reader of one layout makes of a file. */
export type Reading = Omit<LoadedTrace, "name"> & { readonly rows?: Rows };

/** The options as the readers get them. */
export interface ReadContext extends ReadOptions, DelayOptions {
  readonly quantity: "rate" | "delay";
  /** Writes an option in a message. */
  readonly spell: Spelling;
  /** A reader copies each option here when it uses it. */
  readonly used: { -readonly [Name in keyof ReadOptions]: ReadOptions[Name] };
}
