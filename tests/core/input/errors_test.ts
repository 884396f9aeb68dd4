import assert from "node:assert/strict";
import { DISCIPLINES, SCHEMES } from "../../../core/catalog.ts";
import { nearName, unknownName } from "../../../core/input/errors.ts";

const [schemes, queues] = [SCHEMES, DISCIPLINES].map((all) => all.map(({ id }) => id));
const keys = ["rates_mbps", "rtts_ms", "targetMs", "eta", "seed"];

Deno.test("a slip, another case, other punctuation or a part of a name finds the name", () => {
  for (
    const [typed, valid, near] of [
      ["cubci", schemes, "cubic"],
      ["kubic", schemes, "cubic"],
      ["CUBIC", schemes, "cubic"],
      ["cub", schemes, "cubic"],
      ["rtt", ["ret", "rttMs"], "rttMs"],
      ["bbrv3", schemes, "bbr3"],
      ["acb", schemes, "abc"],
      ["pie", schemes, "cubic-pie"],
      ["fq_codel", schemes, "cubic-fq-codel"],
      ["fq_codel", queues, "fq-codel"],
      ["rtt_ms", keys, "rtts_ms"],
      ["target_ms", keys, "targetMs"],
      ["mbps", keys, "rates_mbps"],
      ["e_t_a", keys, "eta"],
    ]
  ) assert.equal(nearName(typed, valid), near, typed);
});

Deno.test("another word finds no name", () => {
  for (const typed of ["red", "tcp", "gcc", "bic", "ledbat", "westwood", "ague", "c", "-", ""]) {
    assert.equal(nearName(typed, schemes), undefined, typed);
  }
  for (const typed of ["red", "cake", "ms"]) assert.equal(nearName(typed, keys), undefined, typed);
});

Deno.test("the message has the valid names, with or without a near one", () => {
  const valid = ["reno", "cubic"];
  assert.equal(unknownName("scheme", "red", valid), 'unknown scheme "red" (valid: reno, cubic)');
  assert.equal(
    unknownName("scheme", "rneo", valid),
    'unknown scheme "rneo"; the nearest is "reno" (valid: reno, cubic)',
  );
});
