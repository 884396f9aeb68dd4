import assert from "node:assert/strict";
import { abcsim, contents, scratch } from "../support/cli.ts";

const FILES = {
  "empty": "",
  "unsorted": "1\n5\n3\n9\n",
  "zeros": "0\n0\n0\n",
  "good": "1\n",
  "rates.csv": "1,3207630\n2,5640138\n3,5863320\n",
  "bare.ts": "export const id = 'x';",
  "broken.ts": "export default {\n id: ",
  "taken.ts": "export default { id: 'cubic', controller() {} };",
};

const REFUSALS = {
  "figures fig77": /unknown figure "fig77"; the nearest is "fig7" \(valid: summary, fig1,/,
  "fig77": /unknown command "fig77"; the nearest is "fig7"/,
  "fig7 --format svg,jpg": /--format: unknown format "jpg"/,
  "fig7 --traces nowhere": /unknown trace set "nowhere"/,
  "fig7 --traces synthetic --out good/results": /good\/results.*cannot write/,
  "fig7 --jobs 0": /--jobs: must be a whole number from 1/,
  "sim --scheme cubik": /--scheme: unknown scheme "cubik"; the nearest is "cubic" \(valid: abc,/,
  "sim --scheme abc:etta=1": /unknown parameter "etta"; the nearest is "eta"/,
  "sim --scheme abc:eta=high": /eta must be a number from 0.01 to 2, not "high"/,
  "sim --scheme abc:eta": /write a setting as abc:NAME=VALUE/,
  "sim --scheme ./gone.ts": /gone\.ts: no such file/,
  "sim --scheme ./bare.ts": /bare\.ts: its default export must be a scheme/,
  "sim --scheme ./broken.ts": /broken\.ts: cannot load: .*broken\.ts:2/,
  "sim --scheme ./taken.ts": /"cubic": another scheme or queue already has this id/,
  "sim --trace gone": /gone: .*no such file/i,
  "sim --trace empty": /empty: .*(empty|no )/,
  "sim --trace unsorted": /unsorted: line 3: .*must be sorted/,
  "sim --trace zeros": /zeros.*: .*0/,
  "sim --trace rates.csv": /rates\.csv.*--unit/,
  "sim --rate -5": /--rate: must be a number from 0.001 to 100000, not "-5"/,
  "sim --rtt soon": /--rtt: must be a number/,
  "sim --flows 1e9": /--flows: must be a whole number from 1 to 10000/,
  "sim --wifi 9": /--wifi: mcs/,
  "sim --plot out.gif": /--plot: "out.gif" must end in \.svg/,
  "sim --rate 1 --only abc": /--only: applies to a chart, so it needs --plot/,
  "fig7 --traces synthetic --only rcp": /--only: unknown scheme in these charts "rcp"/,
  "sim --rtf 10": /unknown option '--rtf' \(Did you mean --rtt\?\)\n/,
  "sim --red": /unknown option '--red'\n/,
  "sim --scheme westwood": /unknown scheme "westwood" \(valid: abc,/,
  "schemes fq_codel": /unknown scheme or queue "fq_codel"; the nearest is "fq-codel"/,
  "trace good --out good": /--out: good is the file being read/,
};

const cwd = scratch(FILES);

for (const [line, message] of Object.entries(REFUSALS)) {
  Deno.test(`${line}: exits 2 with one line that names the cause`, async () => {
    const { code, stdout, stderr } = await abcsim(line.split(" "), { cwd });
    assert.match(stderr, /^abcsim: .*\n$/);
    assert.match(stderr, message);
    assert.deepEqual([code, stdout, contents(cwd)], [2, "", FILES]);
  });
}

Deno.test("a scheme that fails exits 1, named with the simulated time and without a stack", async () => {
  const cwd = scratch({
    "bad.ts":
      `export default { id: "bad", controller: () => ({ cwndPackets: 4, onAck(s) { if (s.nowUs > 3e6) s.gone.x; } }) };`,
  });
  const { code, stderr } = await abcsim(["sim", "--scheme", "./bad.ts", "--rate", "12"], { cwd });
  assert.equal(code, 1);
  assert.match(
    stderr,
    /\nabcsim: scheme "bad" failed at 3\.\d+ s of simulated time: Cannot read.*\n$/,
  );
});
