import assert from "node:assert/strict";
import { FINDINGS } from "../../../pipelines/claims/findings.ts";
import { fig12 } from "../../../pipelines/figures/fig12.ts";
import { merged } from "../../../pipelines/report/claim_table.ts";
import { markup } from "../../../pipelines/report/html.ts";
import { misses } from "../../../pipelines/report/misses.ts";
import { answer } from "../../../pipelines/report/opening.ts";

const claim = (id, text, fields = {}) => (
  { id, claim: text, paper: "p", band: "b", measured: "1", verdict: "reproduced", ...fields }
);

Deno.test("claims that differ in one number share a row, unless their outcomes differ", () => {
  const rows = merged([
    claim("a.2", "p95 of 2 flows", { measured: "x" }),
    claim("a.4", "p95 of 4 flows", { measured: "y" }),
    claim("a.8", "p95 of 8 flows", { verdict: "direction" }),
    claim("a.16", "p95 of 16 flows", { held: 3, repeats: 5 }),
    claim("b.2", "p95 of 32 flows"),
  ]);
  assert.deepEqual(rows.map((row) => [row.claim, ...row.measured]), [
    ["p95 of 2 / 4 flows", "2: x", "4: y"],
    ["p95 of 8 flows", "1"],
    ["p95 of 16 flows", "1"],
    ["p95 of 32 flows", "1"],
  ]);
});

Deno.test("a measurement that the paper states twice takes one row", () => {
  const rows = merged([claim("a.x", "Delay"), claim("a.y", "Delay", { paper: "q", band: "c" })]);
  assert.deepEqual(rows.map((row) => [row.paper, row.band]), [["p; q", "b; c"]]);
});

Deno.test("a cause is given as shown only for the traces and the simulator that showed it", () => {
  const { cause, claims: [id] } = Object.values(FINDINGS)[0];
  const page = (traceSet, simulator = "now", missed = id) =>
    misses([{
      traceSet,
      versions: { simulator },
      claims: [claim(missed, "c", { verdict: "direction" })],
    }], "now").source;
  const lte = { name: "lte", kind: "recorded" };
  assert.ok(page(lte).includes(markup`${cause}`.source));
  for (const shown of [page(lte), page(undefined)]) assert.match(shown, /Shown by/);
  for (
    const unsure of [
      page({ name: "lte", kind: "user" }),
      page({ name: "paper", kind: "recorded" }),
      page({ name: "synthetic", kind: "synthetic" }),
      page(lte, "then"),
    ]
  ) {
    assert.match(unsure, /A possible cause/);
    assert.doesNotMatch(unsure, /Shown by/);
  }
  assert.match(page(lte, "now", "fig7.other"), /Not explained[^]*>Figure 7</);
});

Deno.test("a miss of one variant alone is not held against the paper, nor used to explain the other's", () => {
  const page = (id, abc) =>
    misses([{
      abc,
      versions: { simulator: "now" },
      claims: [claim(id, "c", { verdict: "direction" })],
    }], "now").source;
  assert.match(
    page("fig13.zombie-50"),
    /reproduced with the authors&#39; code, so it does not count/,
  );
  assert.match(page("fig3.without", "authors"), /--abc authors[^]*reproduced with ABC as printed/);
  assert.match(page("fig3.without"), /Not explained/);
  assert.doesNotMatch(page("fig13.gap-50", "authors"), /does not count/);
});

Deno.test("the answer follows Figure 7's verdicts", () => {
  const text = (...verdicts) =>
    answer([{
      id: "fig7",
      traceSet: { name: "mine", kind: "user" },
      claims: verdicts.map((verdict, i) => claim(`fig7.${i}`, "c", { verdict })),
    }], () => undefined).source;
  assert.match(text("reproduced", "reproduced"), /On your traces, the paper's main result holds\./);
  assert.match(text("reproduced", "not reproduced"), /holds in part.*1 of the 2 panels/);
  assert.match(text("not reproduced"), /does not hold/);
});

Deno.test("Figure 12 fails throughput that goes by the square root of the RTT", () => {
  const verdicts = (power) =>
    fig12.claims([1, 2, 3, 4, 5, 6].map((ratio) => (
      { rtt_ratio: ratio, queued_rtt_ratio: ratio, throughput_ratio: ratio ** power }
    ))).map((each) => each.verdict);
  assert.deepEqual(verdicts(1), ["reproduced", "reproduced"]);
  assert.deepEqual(verdicts(0.5), ["reproduced", "not reproduced"]);
});
