/** Known rates and RTTs, written in random ways, are read as themselves or refused. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../../core/input/errors.ts";
import { tracePeriodMs } from "../../../core/trace.ts";
import { inStepWith } from "../../../pipelines/experiments/delays.ts";
import { fileValue } from "../../../pipelines/experiments/settings/experiment.ts";
import { delayFromBytes, traceFromBytes } from "../../../pipelines/traces/bytes.ts";
import { packetsPerBin } from "../../../pipelines/traces/describe.ts";
import { bytesOf, optionsIn, rttsOf } from "./samples.ts";

const MBPS = [12, 0, 24, 0.6, 6, 48, 18, 3, 30, 1.2, 36, 9];
const RTTS_MS = [21.125, 34.375, 28.625, 45.875, 22.5, 90, 61.25, 33, 27.75, 52.125, 40, 25.5];
/** Mbit/s in one of each. */
const UNITS = { Mbps: 1, "kbit/s": 1e-3, "Gbits/sec": 1e3, bps: 1e-6, "MB/s": 8, "kB/s": 8e-3 };
const EPOCH_S = 1_715_000_000;

/** Names of the delay, and what each holds for an RTT of 1 ms. */
const DELAYS = { rtt_ms: 1, min_rtt: 1, s1_rtt: 1, PINGMIN: 1, rtt_us: 1e3, owd_s: 0.5e-3 };
/** Columns that have nothing to do with the series, by their cell in each row. */
const UNRELATED = {
  server: () => "192.0.2.7",
  gateway: () => "192.168.100.200",
  day: () => "06.05.2025",
  version: () => "5.15",
  total: (row) => `1.234.${100 + row}`,
  lat: (row) => 52.1234 + row / 1e4,
  s1_rsrp: (row) => -90 - row % 3,
  h264_frames: (row) => 25 * row,
  jitter_ms: (row) => 1.125 + row % 4,
  cpu_time: (row) => 7 * row % 5,
  state: (row) => row % 5 < 2 ? "idle" : "busy",
};

const spelling = fc.record({
  stepS: fc.constantFrom(0.5, 1, 2),
  units: fc.array(fc.constantFrom(...Object.keys(UNITS)), { minLength: 1, maxLength: 3 }),
  unitIn: fc.constantFrom("header", "cell", "column", "flag", "nowhere"),
  time: fc.constantFrom(
    "from zero",
    "at end",
    "ms",
    "unix",
    "clock",
    "date",
    "bounds",
    "range",
    "duration",
    "flag",
  ),
  layout: fc.constantFrom(",", ";", "\t", " ", "records", "lines", "lists", "nested", "iperf"),
  pauseS: fc.constantFrom(0, 0, 12, 90, 3600, 300_000, "restart"),
  pauseAt: fc.integer({ min: 4, max: 8 }),
  /** The link is down for this many steps, of which only the first and the last have a row. */
  outageSteps: fc.constantFrom(0, 0, 25, 200),
  /** This many rows come first, and have an RTT but no rate. */
  unratedRows: fc.constantFrom(0, 0, 6),
  delayName: fc.constantFrom(undefined, ...Object.keys(DELAYS)),
  lostRows: fc.subarray([1, 2, 5, 9, 11]),
  lostAs: fc.constantFrom(0, -1, "timeout", "*", "NaN"),
  unrelated: fc.subarray(Object.keys(UNRELATED), { maxLength: 3 }),
  unrelatedFirst: fc.boolean(),
  summary: fc.constantFrom(undefined, "Total", "mean"),
  hasOtherSeries: fc.constantFrom(false, false, true),
  hasHeader: fc.constantFrom(true, true, false),
});

const round = (value) => Number(value.toPrecision(13));

function timeFields({ time }, from, to) {
  return {
    "from zero": { time_s: from },
    "at end": { time: to },
    ms: { t_ms: to * 1000 },
    unix: { timestamp: EPOCH_S + to },
    clock: { time: new Date((EPOCH_S + to) * 1000).toISOString() },
    date: {
      time: new Date((EPOCH_S + to) * 1000).toString().replace(/ (\d{4}) (\S+).*/, " $2 $1"),
    },
    bounds: { start: from, end: to },
    range: { interval: `${from}-${to}` },
    duration: { duration_s: to - from },
    flag: { n: 1 },
  }[time];
}

function rateFields({ units, unitIn }, mbps, row) {
  const unit = units[["cell", "column"].includes(unitIn) ? row % units.length : 0];
  const value = mbps === undefined ? "-" : round(mbps / UNITS[unit]);
  if (unitIn === "header") return { [`rate(${unit})`]: value };
  return unitIn === "column"
    ? { rate: value, unit }
    : { rate: unitIn === "cell" && mbps !== undefined ? value + unit : value };
}

/** Leaves out of the spelling what the rest of it cannot express. */
function possible(how) {
  const isIperf = how.layout === "iperf", hasTimes = !["flag", "duration"].includes(how.time);
  return {
    ...how,
    stepS: how.time === "date" ? Math.ceil(how.stepS) : how.stepS,
    ...(isIperf || !hasTimes) && { outageSteps: 0 },
    ...isIperf && { unratedRows: 0, delayName: undefined },
  };
}

/** The rows of the file. Each has the steps of the trace that it stands for. */
function rowsOf({ stepS, pauseS, pauseAt, outageSteps, unratedRows, lostRows }) {
  const rows = MBPS.map((mbps, i) => ({
    mbps,
    rttMs: RTTS_MS[i],
    isLost: lostRows.includes(i) && i !== pauseAt && i !== pauseAt - 1,
    steps: 1,
  }));
  const down = { mbps: 0, rttMs: 500 };
  if (outageSteps) rows.splice(10, 0, { ...down, steps: outageSteps - 1 }, { ...down, steps: 1 });
  rows.unshift(...Array(unratedRows).fill({ rttMs: 5, steps: 0 }));
  let from = 0;
  return rows.map((each, row) => {
    if (row === unratedRows + pauseAt) from = pauseS === "restart" ? 0 : from + pauseS;
    const sample = { ...each, from, to: from + stepS, row, direction: "upload" };
    from += Math.max(each.steps, 1) * stepS;
    return sample;
  });
}

function otherFields({ delayName, lostAs, unrelated }, { rttMs = 99, isLost, row }) {
  return {
    ...Object.fromEntries(unrelated.map((name) => [name, UNRELATED[name](row)])),
    ...delayName && { [delayName]: isLost ? lostAs : round(rttMs * DELAYS[delayName]) },
  };
}

function written(how) {
  const { layout, summary } = how;
  const samples = rowsOf(how).flatMap((sample) =>
    how.hasOtherSeries ? [sample, { ...sample, mbps: 96, direction: "download" }] : [sample]
  );
  const total = { from: 0, to: samples.at(-1).to, mbps: 99, row: 0, direction: "upload" };
  if (layout === "iperf") {
    return [...samples, ...summary ? [total] : []].map(({ from, to, mbps, direction }) =>
      `[  5][${direction === "upload" ? "T" : "R"}X-C] ${from}-${to} sec 1 MBytes ` +
      (mbps < 1 ? `${mbps * 1000} Kbits/sec` : `${mbps} Mbits/sec`)
    ).join("\n");
  }
  const recordOf = (sample) => ({
    ...how.unrelatedFirst && !summary && otherFields(how, sample),
    ...timeFields(how, sample.from, sample.to),
    ...how.hasOtherSeries && { direction: sample.direction },
    ...rateFields(how, sample.mbps, sample.row),
    ...otherFields(how, sample),
  });
  const records = samples.map(recordOf), names = Object.keys(records[0]);
  if (summary) {
    const caption = ["bounds", "range"].includes(how.time) ? {} : { [names[0]]: summary };
    records.push({ ...recordOf(total), ...caption });
  }
  if (layout === "records") return JSON.stringify(records);
  if (layout === "lines") return records.map((each) => JSON.stringify(each)).join("\n");
  if (layout === "nested") return JSON.stringify({ size: [1, 2], link: { samples: records } });
  if (layout === "lists") {
    return JSON.stringify(
      Object.fromEntries(names.map((name) => [name, records.map((each) => each[name])])),
    );
  }
  // Without a header, nothing would say that a column is a length, or what a header's unit was.
  const isBare = !how.hasHeader && !how.delayName && how.unrelated.length === 0 &&
    ["cell", "column", "flag"].includes(how.unitIn) &&
    !["duration", "bounds"].includes(how.time) &&
    !(how.time === "from zero" && how.unitIn === "flag");
  return [...isBare ? [] : [names], ...records.map(Object.values)].map((row) => row.join(layout))
    .join("\n");
}

/** Follows the advice on choosing a series. Undefined if the file is refused. */
async function readOrRefuse(reader, text, options) {
  const read = (more) =>
    reader(bytesOf(text), "sample", { ...options, ...more })
      .catch((error) => error instanceof InputError ? error : Promise.reject(error));
  let loaded = await read();
  const where = loaded.message?.match(/--where \S+/);
  if (where) loaded = await read(optionsIn(where[0]));
  return loaded instanceof InputError ? undefined : loaded;
}

/** What each step of the trace should hold. A lost probe holds the RTT above it. */
function stepsOf(how) {
  let heldMs;
  return rowsOf(how).flatMap(({ mbps, rttMs, isLost, steps }) => {
    heldMs = isLost ? heldMs : rttMs;
    return Array(steps).fill({ mbps, rttMs: heldMs });
  });
}

Deno.test("known rates and RTTs are read as themselves or refused, however written", async () => {
  const numRuns = Number(Deno.env.get("ABCSIM_PROPERTY_RUNS") ?? 400);
  const counts = { traces: 0, delays: 0 };
  await fc.assert(
    fc.asyncProperty(spelling.map(possible), async (how) => {
      const text = written(how), stepMs = how.stepS * 1000, steps = stepsOf(how);
      const timing = how.time === "flag" ? { intervalMs: stepMs } : {};
      const unit = how.unitIn === "flag" ? how.units[0] : undefined;
      const trace = await readOrRefuse(traceFromBytes, text, { ...timing, unit });
      if (!trace) return;
      assert.equal(tracePeriodMs(trace.trace), steps.length * stepMs, `${trace.how}\n${text}`);
      assert.deepEqual(
        [...packetsPerBin(trace.trace, stepMs, steps.length * stepMs)],
        steps.map(({ mbps }) => round(mbps * stepMs / 12)),
        `${trace.how}\n${text}`,
      );
      counts.traces++;
      const delay = how.delayName && await readOrRefuse(delayFromBytes, text, timing);
      if (!delay) return;
      assert.deepEqual(
        rttsOf(inStepWith(fileValue(delay), [fileValue(trace)]).parsed, stepMs),
        steps.map(({ rttMs }) => rttMs),
        `${delay.how}\n${text}`,
      );
      counts.delays++;
    }),
    { seed: 13, numRuns },
  );
  // A fifth of the tables name no unit and must be refused, and a quarter of the files have no delay.
  const { traces, delays } = counts;
  assert.ok(traces > 0.7 * numRuns && delays > 0.5 * numRuns, JSON.stringify(counts));
});
