/** What the commands show of a scheme that is not alone on its path. */
import assert from "node:assert/strict";
import { assertNear } from "../support/assert.ts";
import { abcsim, ROOT, scratch, succeeds } from "../support/cli.ts";
import { rowsIn } from "../support/sweep.ts";

const words = (text) => text.split(" ");
/** Two flows of 1 Mbit/s at an RTT of 20 ms, beside one of 8 at 200 ms. Nothing queues for long. */
const UNEQUAL =
  "sim --rate 24 --rtt 20 --duration 10 --flows 2 --scheme udp:rateMbps=1,udp:rateMbps=2 " +
  "--against udp:rateMbps=8:rttMs=200";

/** Every row of data in a chart's specification. */
const drawn = (path) => Object.values(JSON.parse(Deno.readTextFileSync(path)).datasets).flat();

Deno.test("beside competitors, sim and sweep lead with the scheme's own numbers", async () => {
  const cwd = scratch();
  const [row] = JSON.parse(await succeeds(words(`${UNEQUAL} --json --save`), { cwd }));
  assertNear(row.own_throughput_mbps, 2, 0.01);
  assertNear(row.own_share, 0.2, 0.002);
  assertNear(row.own_p95_delay_ms, 21, 1);
  assertNear(row.throughput_mbps, 10, 0.02);
  assertNear(row.p95_delay_ms, 201, 1);

  const table = await succeeds(words(UNEQUAL), { cwd });
  assert.match(
    table,
    /^scheme +link +own throughput +own share +own p95 delay\nudp\S+ +24 Mbit.s +2.00 +20.0% /,
  );
  const printed = await succeeds(words("sweep sim.yaml --out out"), { cwd });
  assert.match(printed, /^scheme +samples +own throughput .*\nUDP \(rateMbps=1\) +1 +2.00 +20.0% /);
  assert.equal(Number(rowsIn(`${cwd}/out/runs.csv`)[0].own_share), row.own_share);
  const point = drawn(`${cwd}/out/tradeoff.vl.json`).find(({ x }) => x === row.own_p95_delay_ms);
  assert.equal(point.y, row.own_throughput_mbps);
  assert.ok(drawn(`${cwd}/out/by_param_rateMbps.vl.json`).every(({ y }) => !(y > 40)));
});

Deno.test("--cdf has the delays of the scheme under test, and the times of whatever completes", async () => {
  const cwd = scratch();
  const web = ",cubic:source=short-flows:sizes=lognormal:bytes=9000:load=0.1";
  const flags = "--repeats 2 --json --cdf cdf.csv";
  const [row] = JSON.parse(await succeeds(words(`${UNEQUAL}${web} ${flags}`), { cwd }));
  const all = rowsIn(`${cwd}/cdf.csv`).filter(({ scheme }) => scheme === row.scheme);
  const { delay, completion } = Object.groupBy(all, ({ measure }) => measure);
  const at = (rows, share) => Number(rows.find(({ cdf }) => cdf >= share).ms);
  assertNear(at(delay, 0.95), row.own_p95_delay_ms, 0.5);
  assert.ok(at(delay, 0) >= 20 && at(delay, 1) < 100);
  assertNear(at(completion, 0.5), row.flows[3].median_completion_ms, 1);
  assert.deepEqual(new Set(completion.map(({ competitor }) => `,${competitor}`)), new Set([web]));
  assert.deepEqual(row.flows[3].by_size.slice(0, 2).map((each) => each.up_to_bytes), [1e4, 1e5]);
  const wrong = await abcsim(words("sim --rate 1 --cdf cdf.txt"), { cwd });
  assert.deepEqual([wrong.code, /must end in .* or .csv/.test(wrong.stderr)], [2, true]);
});

Deno.test("a saved experiment with an upload, a workload and a queue of one's own gives the same numbers", async () => {
  const aqm = Deno.readTextFileSync(`${ROOT}examples/aqm.ts`);
  const cwd = scratch({ "aqm.ts": aqm, "web.cdf": "500 0\n90000 1\n", "elsewhere/keep": "" });
  const [row] = JSON.parse(
    await succeeds(
      words(
        "sim --rate 12 --duration 10 --scheme cubic+aqm.ts:targetMs=9 --uplink 2 --uplink-buffer 200ms " +
          "--reverse reno --against bbr:source=short-flows:sizes=web.cdf:load=0.2 --json --save elsewhere/a.yaml",
      ),
      { cwd },
    ),
  );
  await succeeds(words("sweep elsewhere/a.yaml --out out"), { cwd });
  const [run] = rowsIn(`${cwd}/out/runs.csv`), flows = rowsIn(`${cwd}/out/flows.csv`);
  assert.deepEqual(
    [run.scheme, run.param_targetMs, run.ack_rate_mbps, run.uplink_buffer, Number(run.own_share)],
    ["cubic+once-per-rtt", "9", "2", "200ms", row.own_share],
  );
  assert.deepEqual(
    flows.map((flow) => [flow.flow_reverse, Number(flow.throughput_mbps)]),
    row.flows.map((flow) => [String(flow.reverse ?? false), flow.throughput_mbps]),
  );
  // Shares are within a direction, and the totals leave the upload out.
  assert.equal(row.flows[2].share, 1);
  assertNear(
    row.throughput_mbps,
    row.flows[0].throughput_mbps + row.flows[1].throughput_mbps,
    1e-3,
  );
  assert.equal(
    Number(rowsIn(`${cwd}/out/completions.csv`)[1].completed),
    row.flows[1].by_size[1].completed,
  );
});

Deno.test("a whole scenario is drawn over time and written as a series", async () => {
  const cwd = scratch({
    "two.yaml": `version: 1
schemes: [abc, cubic+codel]
repeats: 2
scenario:
  durationS: 4
  hops: [{ link: { kind: fixed, mbps: 24 } }, { link: { kind: fixed, mbps: 6 } }]
  flows: [{ scheme: udp, params: { rateMbps: 3 }, route: [0] }, { rttMs: 40 }]
`,
  });
  await succeeds(words("sweep two.yaml --plot --series --bin 1000"), { cwd });
  const rows = rowsIn(`${cwd}/sweep.csv`);
  assert.equal(rows.length, 2 * 2 * 4);
  const last = rows.filter(({ time_s }) => time_s === "3");
  assert.deepEqual(
    last.map((
      row,
    ) => [
      row.scheme,
      row.flow_scheme,
      row.hop1_capacity_mbps,
      Math.round(row.throughput_mbps / 3),
    ]),
    [
      ["abc", "udp:rateMbps=3", "6", 1],
      ["abc", "abc:rttMs=40", "6", 2],
      ["cubic+codel", "udp:rateMbps=3", "6", 1],
      ["cubic+codel", "cubic:rttMs=40", "6", 2],
    ],
  );
  assert.match(Deno.readTextFileSync(`${cwd}/sweep.svg`), /Hop 1, all flows.*Cubic over CoDel/s);
  const clash = await abcsim(words("sweep two.yaml --series two.yaml"), { cwd });
  assert.deepEqual([clash.code, /is being read/.test(clash.stderr)], [2, true]);
});

Deno.test("a sweep ends with the mean for each scheme, in sim's units", async () => {
  const cwd = scratch({
    grid:
      'version: 1\nschemes: ["udp:rateMbps=3", "udp:rateMbps=6"]\nrates_mbps: [12, 24]\ndurations_s: 10\n',
  });
  const lines = (await succeeds(words("sweep grid"), { cwd })).trim().split("\n").slice(-5);
  assert.equal(lines[0], "The mean for each scheme, over 2 set-ups:");
  // 25% and 12.5% of the links, and twice that.
  assert.match(lines[2], /^UDP \(rateMbps=3\) +1 +3.00 +18.[78]% /);
  assert.match(lines[3], /^UDP \(rateMbps=6\) +1 +6.00 +37.5% /);
});
