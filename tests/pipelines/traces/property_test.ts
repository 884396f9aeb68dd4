/** One known series, written in random ways, is read as that series or refused. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { InputError } from "../../../core/input/errors.ts";
import { tracePeriodMs } from "../../../core/trace.ts";
import { traceFromBytes } from "../../../pipelines/traces/bytes.ts";
import { packetsPerBin } from "../../../pipelines/traces/describe.ts";
import { optionsIn } from "./samples.ts";

const MBPS = [12, 24, 0.6, 0, 6, 48, 18, 3, 30, 1.2, 36, 9];
/** Mbit/s in one of each. */
const UNITS = { Mbps: 1, "kbit/s": 1e-3, "Gbits/sec": 1e3, bps: 1e-6, "MB/s": 8, "kB/s": 8e-3 };
const EPOCH_S = 1_715_000_000;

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
    "bounds",
    "range",
    "duration",
    "flag",
  ),
  layout: fc.constantFrom(",", ";", "\t", " ", "records", "lines", "lists", "nested", "iperf"),
  pauseS: fc.constantFrom(0, 0, 12, 90, 3600, 300_000, "restart"),
  pauseAt: fc.integer({ min: 4, max: 8 }),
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
    bounds: { start: from, end: to },
    range: { interval: `${from}-${to}` },
    duration: { duration_s: to - from },
    flag: { n: 1 },
  }[time];
}

function rateFields({ units, unitIn }, mbps, row) {
  const unit = units[["cell", "column"].includes(unitIn) ? row % units.length : 0];
  const value = round(mbps / UNITS[unit]);
  if (unitIn === "header") return { [`rate(${unit})`]: value };
  return unitIn === "column"
    ? { rate: value, unit }
    : { rate: unitIn === "cell" ? value + unit : value };
}

function written(how) {
  const { stepS, pauseS, pauseAt, layout, summary } = how;
  const shiftS = pauseS === "restart" ? -pauseAt * stepS : pauseS;
  const samples = MBPS.flatMap((mbps, row) => {
    const from = row * stepS + (row >= pauseAt ? shiftS : 0);
    const sample = { from, to: from + stepS, mbps, row, direction: "upload" };
    return how.hasOtherSeries ? [sample, { ...sample, mbps: 96, direction: "download" }] : [sample];
  });
  const total = { from: 0, to: samples.at(-1).to, mbps: 99, row: 0, direction: "upload" };
  if (layout === "iperf") {
    return [...samples, ...summary ? [total] : []].map(({ from, to, mbps, direction }) =>
      `[  5][${direction === "upload" ? "T" : "R"}X-C] ${from}-${to} sec 1 MBytes ` +
      (mbps < 1 ? `${mbps * 1000} Kbits/sec` : `${mbps} Mbits/sec`)
    ).join("\n");
  }
  const recordOf = ({ from, to, mbps, row, direction }) => ({
    ...timeFields(how, from, to),
    ...how.hasOtherSeries && { direction },
    ...rateFields(how, mbps, row),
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
  const isBare = !how.hasHeader && ["cell", "column", "flag"].includes(how.unitIn) &&
    !["duration", "bounds"].includes(how.time) &&
    !(how.time === "from zero" && how.unitIn === "flag");
  return [...isBare ? [] : [names], ...records.map(Object.values)].map((row) => row.join(layout))
    .join("\n");
}

Deno.test("a known series is read as itself or refused, however it is written", async () => {
  const numRuns = Number(Deno.env.get("ABCSIM_PROPERTY_RUNS") ?? 400);
  let readRightly = 0;
  await fc.assert(
    fc.asyncProperty(spelling, async (how) => {
      const text = written(how), stepMs = how.stepS * 1000;
      const read = (more) =>
        traceFromBytes(new TextEncoder().encode(text), "sample", {
          ...how.unitIn === "flag" && { unit: how.units[0] },
          ...how.time === "flag" && { intervalMs: stepMs },
          ...more,
        }).catch((error) => error instanceof InputError ? error : Promise.reject(error));
      let loaded = await read();
      const where = loaded.message?.match(/--where \S+/);
      if (where) loaded = await read(optionsIn(where[0]));
      if (loaded instanceof InputError) return;
      assert.equal(tracePeriodMs(loaded.trace), MBPS.length * stepMs, `${loaded.how}\n${text}`);
      const packets = packetsPerBin(loaded.trace, stepMs, MBPS.length * stepMs);
      assert.deepEqual(
        [...packets],
        MBPS.map((mbps) => round(mbps * stepMs / 12)),
        `${loaded.how}\n${text}`,
      );
      readRightly++;
    }),
    { seed: 13, numRuns },
  );
  // A fifth of the tables name no unit, and must be refused.
  assert.ok(readRightly > 0.7 * numRuns, `only ${readRightly} of ${numRuns} were read`);
});
