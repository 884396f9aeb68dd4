import assert from "node:assert/strict";
import { judged, RECORDED } from "../../bench/recorded.ts";

const verdicts = ({ measure }, values) =>
  values.map((value) => judged({ name: measure, value }).verdict);

Deno.test("a ratio fails only if it is clearly worse than its recorded range", () => {
  assert.ok(RECORDED.length > 20);
  for (const row of RECORDED) {
    const [low, high, margin] = [row.low, row.high, row.margin].map(Number);
    assert.ok(0 < low && low <= high && margin > 1, row.measure);
    const near = [low, high, 1.001 * low / margin, 0.999 * high * margin];
    assert.deepEqual(verdicts(row, near), Array(4).fill("met"), row.measure);
    assert.deepEqual(
      verdicts(row, [0.99 * low / margin, 1.01 * high * margin]),
      {
        lower: ["MISSED", "met"],
        higher: ["met", "MISSED"],
        either: ["MISSED", "MISSED"],
      }[row.worse],
      row.measure,
    );
  }
});

Deno.test("a ratio that was not measured, or has no record, does not fail", () => {
  assert.deepEqual(verdicts(RECORDED[0], [undefined]), ["not measured"]);
  assert.deepEqual(verdicts({ measure: "a new one" }, [1e9]), [""]);
});
