import assert from "node:assert/strict";
import * as fc from "fast-check";
import { DISCIPLINES, SCHEMES, TRAFFIC } from "../../core/catalog.ts";
import { allows } from "../../core/input/params.ts";
import { paramOf, rangeOf, withParam } from "../../playground/choices.ts";
import { packed, unpacked } from "../../playground/data.ts";
import { remarkOf, usualOf } from "../../playground/shown.ts";
import {
  addressOf,
  gridOf,
  keepsSetup,
  schemesOf,
  stateOf,
  stateOfStart,
  stretchOf,
  withoutSchemes,
} from "../../playground/state.ts";

Deno.test("an address gives back its state, whatever text is in it", () => {
  const text = fc.oneof(fc.string({ unit: "grapheme" }), fc.constant("a+b &c=%20#\n"));
  fc.assert(
    fc.property(fc.record({ scheme: text, trace: text, code: text }), (state) => {
      assert.deepEqual(stateOf(new URL(`file:///p.html${addressOf(state)}`).hash), { ...state });
    }),
    { seed: 1 },
  );
});

Deno.test("a starting point's address is its name and its trace, until it is changed", () => {
  const state = { ...stateOfStart("fig1"), trace: "lte/a.down" };
  assert.equal(addressOf(state), "#start=fig1&trace=lte/a.down");
  assert.equal(stateOf(addressOf(state)).scheme, "cubic,verus,cubic-codel,abc");
  // What was removed from a starting point must not come back with it.
  const alone = { ...stateOfStart("bbr"), against: undefined };
  assert.equal(stateOf(addressOf(alone)).against, undefined);
  assert.equal(stateOf("#start=bbr&wifi=7").rate, undefined);
});

Deno.test("a bad address or value is refused by name", () => {
  for (
    const [address, message] of [
      ["#rttt=5", /unknown setting "rttt"; the nearest is "rtt"/],
      ["#start=fig99", /unknown starting point "fig99"/],
      ["#rtt=5&rtt=6", /rtt is given twice/],
      ["#span=-1", /span: must be a number/],
      ["#rtt=fast", /RTT: must be a number .*not "fast"/],
      ["#buffer=2xyz", /Buffer: must be packets/],
      [`#scheme=${Array.from({ length: 33 }, (_, i) => `s${i}`)}`, /at most 32 schemes/],
      ["#rate=5&wifi=7", /choose one link, not rate and wifi/],
    ]
  ) {
    assert.throws(() => [gridOf, schemesOf].map((read) => read(stateOf(address))), {
      name: "InputError",
      message,
    });
  }
});

Deno.test("the stretch that is drawn lies within the run", () => {
  assert.deepEqual(stretchOf({ duration: "20" }), { fromS: 0, spanS: 20 });
  assert.deepEqual(stretchOf({ from: "500", span: "10" }), { fromS: 130, spanS: 10 });
});

Deno.test("a zoom or a hidden line is no change of set-up, and any setting is", () => {
  const start = stateOfStart("welcome");
  assert.ok(keepsSetup({ ...start, from: "3", span: "1", hide: "1", rtt: "100" }, start));
  for (const change of [{ rtt: "20" }, { against: "cubic" }, { scheme: "abc" }, { trace: "t" }]) {
    assert.ok(!keepsSetup({ ...start, ...change }, start), JSON.stringify(change));
  }
});

Deno.test("when schemes are removed, the same ones stay hidden", () => {
  const state = { scheme: "a,b,c,d", hide: "1,3" };
  assert.deepEqual(withoutSchemes(state, [0]), { scheme: "b,c,d", hide: "0,2" });
  assert.deepEqual(withoutSchemes(state, [1, 3]), { scheme: "a,c", hide: undefined });
});

Deno.test("a parameter is set, replaced and removed without touching the others", () => {
  assert.equal(withParam("./mine.ts:a=1:ab=2", "a", "3"), "./mine.ts:ab=2:a=3");
  assert.equal(withParam("abc:eta=1", "eta"), "abc");
  assert.equal(paramOf("abc:ab=2:a=3", "a"), "3");
  assert.equal(paramOf("abc: eta=0.9 ", "eta"), "0.9");
  assert.equal(withParam("abc: eta=0.9", "eta", "1"), "abc:eta=1");
});

Deno.test("a control shows the value that is run, or says why not", () => {
  const delay = "./d.csv";
  assert.deepEqual([usualOf({}, "rtt"), usualOf({ delay }, "rtt", 14)], ["100", "14"]);
  assert.deepEqual([usualOf({ delay }, "rtt"), usualOf({ delay }, "buffer", 14)], ["", "250"]);
  assert.match(remarkOf({ delay, rtt: "100" }, "rtt", 14), /In place of .* 14 ms/);
  assert.match(remarkOf({ rate: "12", offset: "5" }, "offset"), /Not used/);
  assert.equal(remarkOf({ rate: "12", offset: "5", delay }, "offset"), undefined);
});

Deno.test("every declared number has a slider that holds its default, and whose ends are allowed", () => {
  for (const { id, params = {} } of [...SCHEMES, ...TRAFFIC, ...DISCIPLINES]) {
    for (const [name, spec] of Object.entries(params)) {
      if (typeof spec.default !== "number") continue;
      const { min, max, step } = rangeOf(spec);
      assert.ok(allows(spec, min) && allows(spec, max), `${id}:${name}`);
      assert.ok(min <= spec.default && spec.default <= max && step < max - min, `${id}:${name}`);
    }
  }
});

Deno.test("a packed trace keeps long gaps and large counts", () => {
  const trace = {
    timesMs: Uint32Array.of(0, 255, 70_000, 4e9),
    counts: Uint32Array.of(1, 256, 2 ** 31, 0),
  };
  assert.deepEqual(unpacked(packed(trace)), trace);
});
