/** The sentences of the figures since the paper must follow their rows, whoever wins. */
import assert from "node:assert/strict";
import { ect1 } from "../../../pipelines/figures/ect1.ts";
import { l4s } from "../../../pipelines/figures/l4s.ts";
import { today } from "../../../pipelines/figures/today.ts";

/** At both RTTs, a mean and one trace with the same `[scheme, utilization, delay at 100, at 20]`. */
const contest = (...entries) =>
  [100, 20].flatMap((rtt_ms, at) =>
    ["mean", "a"].flatMap((trace) =>
      entries.map(([scheme, utilization, ...delays]) => (
        { rtt_ms, trace, scheme, utilization, p95_delay_ms: delays[at] }
      ))
    )
  );

Deno.test("today names each newer scheme that beats ABC, where, and on what; and never an added scheme", () => {
  const rows = contest(
    ["ABC", 0.8, 200, 100],
    ["BBRv3", 0.9, 500, 90],
    ["TCP Prague", 0.3, 130, 50],
    ["UDP Prague", 0.3, 300, 300],
    ["Mine", 1, 101, 21],
  );
  assert.match(
    today.answer(rows),
    /beaten by BBRv3 \(at 20 ms\) on both .* utilization to BBRv3, and on delay to TCP Prague and BBRv3 \(at 20 ms\)\.$/,
  );
  assert.deepEqual(
    today.table(rows).slice(6).map((row) => row["Beats ABC"] + row["Beaten"]),
    ["10", "00", "01", "10"],
  );
  assert.match(today.answer(rows.filter((row) => row.scheme !== "BBRv3")), /no newer scheme beats/);
});

Deno.test("l4s compares ABC with the line between Prague's best points, in either direction", () => {
  const answer = (...abc) =>
    l4s.answer([
      ...abc.map((point) => ["ABC", ...point]),
      ...[[0.4, 20], [0.1, 50], [0.8, 100]].map((point) => ["TCP Prague", ...point]),
    ].map(([scheme, utilization, p95_queue_ms]) => ({
      rtt_ms: 100,
      scheme,
      utilization,
      p95_queue_ms,
    })));
  // The line is at 60% for 60 ms, and at 70% for 80 ms.
  assert.match(
    answer([0.7, 60], [0.75, 80]),
    /is 5 to 10 points above.* 20 ms for L4S, against 60/,
  );
  assert.match(answer([0.5, 60], [0.65, 80]), /is 5 to 10 points below/);
  assert.match(answer([0.5, 60], [0.75, 80]), /is from 10 points below to 5 above/);
});

Deno.test("in ect1 the wired hop lies where its label says, and Cubic crosses only that", () => {
  const runs = ect1.runs({ downlink: "down" }).filter(({ scheme }) => scheme === "ABC");
  assert.equal(runs.length, 16);
  for (const { place, company, scenario: { hops, flows } } of runs) {
    const wired = place.startsWith("before") ? 0 : 1;
    assert.deepEqual([hops[wired].link.kind, hops[1 - wired].queue.id], ["fixed", "abc"]);
    assert.deepEqual(flows[1]?.route, company === "Alone" ? undefined : [wired]);
  }
});
