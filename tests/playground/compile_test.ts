import assert from "node:assert/strict";
import { scriptOf } from "../../playground/run/compile.ts";
import { lineOf, schemeOf } from "../../playground/run/script.ts";

const CODE = `import {
  defineScheme,
} from "abcsim";
interface Unused {
  gain: number;
}
export default defineScheme({
  id: "mine",
  label: "Mine",
  controller: ({ gain }) => ({
    cwndPackets: 10,
    onAck({ rttUs }): void {
      const rttMs: number = rttUs / 1000;
      const steps = [1, 2].map((each) => {
        return Math.max(each, rttMs);
      });
      this.cwndPackets += steps[0];
    },
    onCongestion(): void {},
  }),
});
`;

Deno.test("a syntax error is reported on its own line, however deep in arrow functions", () => {
  for (
    const [right, wrong, line] of [
      ['"abcsim"', "abcsim 5", 3],
      ["gain: number", "gain: number number", 5],
      ['"mine",', '"mine",,', 8],
      ['"mine"', '"mine', 8],
      ['"Mine"', '"Mine', 9],
      ["10,", "10 10,", 11],
      ["/ 1000", "/ ", 13],
      ["rttUs / 1000", "/ 1000", 13],
      ["[1, 2]", "[1 2]", 14],
      ["each, rttMs)", "each, rttMs", 15],
      ["each, rttMs)", "each, 'rttMs)", 15],
      ["+= steps", "+= = steps", 17],
      ["void {},", "void { if true {} },", 19],
    ]
  ) {
    const message = new RegExp(`\\(line ${line} of mine.ts\\)$`);
    assert.throws(
      () => scriptOf(CODE.replace(right, wrong)),
      { name: "InputError", message },
      wrong,
    );
  }
  assert.equal(SyntaxError, SyntaxError.prototype.constructor);
});

Deno.test("a syntax error whose line cannot be known gets none, or the lines that it is within", () => {
  assert.throws(() => scriptOf(CODE.replace(/}\);\n$/, "")), { message: /ends too soon\D*$/ });
  assert.throws(() => scriptOf(CODE.replace("Scheme({", "Scheme(")), /within lines 8 to \d+ of/);
});

Deno.test("a missing comma is reported where it shows, with the line that may lack it", () => {
  const code = CODE.replace("10,", "10\n\n    // A comment.");
  assert.throws(() => scriptOf(code), /\(line 14 of mine.ts\); .* end of line 11\?$/);
});

function placeOfFailure(code) {
  const script = scriptOf(code);
  try {
    schemeOf(script).controller({}).onAck({ rttUs: 1 });
  } catch (error) {
    return lineOf(script, error);
  }
  assert.fail("nothing was thrown");
}

Deno.test("a run-time error gets the line on which it arose, or none", () => {
  for (
    const [right, wrong, line] of [
      ["Math.max", "Math.nope", 15],
      ["interface", "null.x; interface", 4],
      ["this.cwndPackets +=", 'throw new Error("see mine.ts:3:1");', 17],
      ["this.cwndPackets +=", "/* \u2028 */ JSON.parse('{');", 17],
      ["this.cwndPackets +=", 'throw "text";', undefined],
    ]
  ) {
    const place = line ? ` (line ${line} of mine.ts)` : "";
    assert.equal(placeOfFailure(CODE.replace(right, wrong)), place, wrong);
  }
});
