import assert from "node:assert/strict";
import { readSizes } from "../../../pipelines/experiments/sizes_file.ts";
import { scratch } from "../../support/cli.ts";

const read = (text) => readSizes(`${scratch({ sizes: text })}/sizes`, "web.cdf");

Deno.test("a file of sizes may have a header, comments, percentages and any usual delimiter", async () => {
  for (
    const text of [
      "1000 0.25\n2e4 1",
      "cdf,bytes\n0.25,1000\n1,20000",
      "# made up\nsize_bytes,cdf\r\n1000,0.25\r\n\r\n20000,1.0\r\n",
      "1000\t25\n20000\t100 # percent\n",
      '"size";"share"\n"1000";"0,25"\n"20000";"1"\n',
    ]
  ) assert.deepEqual(await read(text), [[1000, 0.25], [20_000, 1]], text);
});

Deno.test("a file of sizes that could be misread is refused, with its line", async () => {
  for (
    const [text, message] of [
      ["", /^web.cdf: has no rows/],
      ["6 1 0.15\n13 1 1", /^web.cdf: line 1: a row must be two numbers/],
      ["size_kB cdf\n6 1", /line 1: sizes must be in bytes, not "kB"/],
      ["10 0.5\n20 0.3\n30 0.2", /line 2: cumulative probabilities must not fall/],
      ["1.000;0,5\n20.000;1", /line 1: write 1.000 as whole bytes/],
      ["10 0.5\n5 1", /line 2: the sizes must not fall/],
      ["10 0.5\n20 0.9\n", /line 2: the last cumulative probability must be 1 or 100, not 0.9/],
      ["10 -0.1\n20 1", /line 1: cumulative probabilities must not fall/],
      ["0.5 0.5\n0.9 1", /all sizes are under one byte/],
      ["10 0.5\nlots 1", /line 2: a row must be two numbers/],
    ]
  ) await assert.rejects(() => read(text), (error) => message.test(error.message), text);
});
