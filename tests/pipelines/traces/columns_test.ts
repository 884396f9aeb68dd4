/** A column is read from its own name and cells, and a flag settles what these leave open. */
import assert from "node:assert/strict";
import { assertLink, ratesOf, read, readAsAdvised, refuses } from "./samples.ts";

const RATES = [12, 24, 6];
const table = (header, row) => `${[header, ...RATES.map(row)].join("\n")}\n`;

Deno.test("no other column turns a fraction into thousands", async () => {
  for (const other of ["192.0.2.7", "192.168.100.200", "06.05.2025", "1.234.567", "5.15.0"]) {
    for (const mark of [",", "\t", " "]) {
      const text = table("t,other,mbps", (mbps, t) => [t, other, `${mbps}.000`]);
      assert.deepEqual(ratesOf(await read(text.replaceAll(",", mark))), RATES, text);
    }
    const german = table("t;other;mbps", (mbps, t) => `${t};${other};${mbps},000`);
    assert.deepEqual(ratesOf(await read(german)), RATES, german);
  }
});

Deno.test("a mark before three digits is settled by the times, or else by --decimal", async () => {
  const options = (decimal) => ({ decimal });
  for (
    const text of ["t;kbps\n0;12.000\n1;12.000\n", "t\tsnr\tkbps\n0\t1,5\t12.000\n1\t2\t12.000"]
  ) {
    await refuses(text, /line 2: "12.000".*give --decimal point or --decimal comma/);
    assertLink(await read(text, options("point")), 2000, 0.012);
    assertLink(await read(text, options("comma")), 2000, 12);
  }
  assertLink(await read("t;mbps\n0.5;12.000\n1.5;12.000\n"), 2000, 12);
  assertLink(await read("t\tkbps\n0,5\t12.000\n1,5\t12.000\n"), 2000, 12);
  assertLink(await read("t;mbps\n0;0.000\n1;24.000\n", options("comma")), 2000, 12);
  // In a folder, the flag is meant for the files that would be refused.
  assertLink(
    await read("t,mbps\n0,12.000\n1,12.000\n", { decimal: "comma", shared: true }),
    2000,
    12,
  );
  await refuses("1\n", /--decimal: .*"dot"/, options("dot"));
});

Deno.test("14:10 is hours and minutes beside a date, and is otherwise asked about", async () => {
  const minutes = [["14:59", "15:00", "15:01"], ["14:59:00", "15:00", "15:01"]];
  const timed = (header, times, before = "") =>
    table(`${header},mbps`, (mbps, i) => `${before}${times[i]},${mbps}`);
  const cases = [
    ...["2025-05-06,", "06.05.2025,", "6 May 2025,", "20250506,"].map((date) => [
      timed("date,time", minutes[0], date),
      180_000,
    ]),
    [timed("date,time", ["23:59", "0:00", "0:01"], "5/6/2025,"), 180_000],
    [timed("date,time", minutes[0], "2025-05-06,").replaceAll(",", " "), 180_000],
    [timed("time (hh:mm)", minutes[0]), 180_000],
    [timed("time", minutes[1]), 180_000],
    [timed("time (mm:ss)", minutes[0]), 3000],
    [timed("date,elapsed", minutes[0], "2025-05-06,"), 3000],
    [timed("time", ["00:00", "00:01", "00:02"]), 3000],
    [timed("time", ["41:10", "41:11", "41:12"]), 3000],
    [timed("time", ["59:58", "59:59", "1:00:00"]), 3000],
  ];
  for (const [text, durationMs] of cases) assertLink(await read(text), durationMs, 14);
  const open = timed("time", minutes[0]);
  await refuses(open, /line 2: .*hours and minutes \(give --time-unit min\).*--time-unit s/);
  assertLink(await read(open, { timeUnit: "min" }), 180_000, 14);
  assertLink(await read(open, { timeUnit: "s" }), 3000, 14);
});

Deno.test("times are read as date and syslog print them, also between blanks", async () => {
  const forms = [
    "Tue Mar 11 09:20:1# UTC 2025",
    "Tue Mar  4 09:20:1# 2025",
    "Tue Mar 11 09:20:1# AM CEST 2025",
    "Tue 11 Mar 09:20:1# +03 2025",
    "Tue 11 Mar 2025 09:20:1# PM GMT",
  ];
  const dated = (form, header, mark) =>
    table(header, (mbps, i) => `${form.replace("#", i)}${mark}${mbps}`);
  for (const form of forms) {
    for (const mark of [",", " "]) {
      assert.deepEqual(ratesOf(await read(dated(form, `time${mark}mbps`, mark))), RATES, form);
    }
    assert.deepEqual(ratesOf(await read(dated(form, "", " "), { unit: "Mbps" })), RATES, form);
  }
  const byWord = { unit: "Mbps", column: "7" };
  assert.deepEqual(ratesOf(await read(dated(forms[0], "", " "), byWord)), RATES);
  for (const form of ["Mar 11 09:20:1#", '"Tue, 11 Mar 2025 09:20:1# +0100"']) {
    assert.deepEqual(ratesOf(await read(dated(form, "time,mbps", ","))), RATES, form);
  }
});

Deno.test("Bps in camelCase may be bits or bytes", async () => {
  const named = (name, perMbps) => table(`t,${name}`, (mbps, t) => `${t},${mbps * perMbps}`);
  for (const name of ["rxBps", "ThroughputBps", "eth0Bps"]) {
    await refuses(named(name, 1e6), /bits or in bytes: give --unit bps or --unit bytes\/s/);
    assert.deepEqual(ratesOf(await read(named(name, 1e6), { unit: "bps" })), RATES);
  }
  const clear = { uplinkThroughputBps: 1e6, rateKbps: 1e3, rate_Bps: 125e3, rateKBps: 125 };
  for (const [name, perMbps] of Object.entries(clear)) {
    assert.deepEqual(ratesOf(await read(named(name, perMbps))), RATES, name);
  }
});

Deno.test("the time is not taken from a column that only sounds like one", async () => {
  for (const other of ["s1_rsrp", "h264_frames", "cpu_time", "handover_ms"]) {
    const text = table(`${other},time,mbps`, (mbps, t) => [3 * t, t, mbps]);
    assert.deepEqual(ratesOf(await read(text)), RATES, other);
  }
  assertLink(await read(table("time_min,mbps", (mbps, t) => [t, mbps])), 180_000, 14);
  assertLink(await read(table("t,mbps", (mbps, t) => [t, mbps]), { timeUnit: "ms" }), 3, 16);
  for (const [name, seconds] of [["duration_s", 30], ["handover_duration", 0.05]]) {
    const text = table(`t,${name},mbps`, (mbps, t) => [t, seconds, mbps]);
    assert.deepEqual(ratesOf(await readAsAdvised(text, /apart in column "t", but/)), RATES);
    assertLink(await read(text, { timeColumn: name }), 3000 * seconds, 14);
  }
});

Deno.test("a folder's --interval reaches a table whose first column is no time", async () => {
  const options = { intervalMs: 1000, shared: true };
  const text = table("rsrp,mbps", (mbps, t) => [-90 - t, mbps]);
  assert.deepEqual(ratesOf(await read(text, options)), RATES);
  await refuses(text, /if this column is not the time, give --time-column NAME or --interval MS/);
  await refuses("t,mbps\n0,1\n2,1\n1,1\n", /must be sorted$/, options);
});

Deno.test("sorted numbers under the name of a delay are no delivery times", async () => {
  await refuses("rtt_ms\n14\n20\n35\n", /no column is named as a rate/);
});

Deno.test("between blanks, a row that lacks a cell is not shifted", async () => {
  await refuses("t mbps rtt\n0 12 20\n1 24 20\n2 20\n3 6 20\n", /line 4: a cell is missing/);
  assert.deepEqual(ratesOf(await read("t mbps note\n0 12 a\n1 24 b\n2 6\n")), RATES);
});

Deno.test("labels tell series apart though not all are in every round", async () => {
  const text = "t,net,mbps\n0,a,12\n0,b,1\n1,a,24\n1,c,1\n2,a,6\n2,d,1\n";
  assert.deepEqual(ratesOf(await readAsAdvised(text, /holds 4 series/)), RATES);
});
