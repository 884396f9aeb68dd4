import assert from "node:assert/strict";
import { programOf } from "../../cli/program.ts";
import { DISCIPLINES } from "../../core/catalog.ts";
import config from "../../deno.json" with { type: "json" };
import { SCHEME_IDS } from "../../mod.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { abcsim, ROOT, scratch, succeeds } from "../support/cli.ts";
import { succeed } from "../support/sweep.ts";

const env = { ABCSIM_INSTALLED: "" };
const firstWords = (text, pattern) => [...text.matchAll(pattern)].map(([, word]) => word);

Deno.test("the help fits a screen, and has each command but the figures in a group", async () => {
  const text = await succeeds(["--help"], { env });
  const lines = text.trimEnd().split("\n");
  assert.ok(lines.length <= 36 && lines.every((line) => line.length <= 80), text);
  assert.match(text, /\nOptions:\n.*\n.*\n\nExperiments:\n {2}sim /);
  assert.doesNotMatch(text, /^Commands:/m);
  const listed = firstWords(text, /^ {2}([a-z]\w+) {2}/gm);
  assert.deepEqual(
    [...listed, ...FIGURES.map(({ id }) => id)].sort(),
    programOf().commands.map((command) => command.name()).sort(),
  );
  assert.ok(listed.includes("run") && listed.includes("bench"));
  assert.deepEqual(listed.filter((name) => !config.tasks[name]), []);
});

Deno.test("the help writes commands as they are typed, in a checkout or installed", async () => {
  assert.match(await succeeds(["--help"], { env }), /^Usage: deno task [^]*\n {2}deno task sim /);
  const installed = (...args) => succeed("node", [`${ROOT}bin/abcsim.js`, ...args]);
  assert.match(await installed("--help"), /^Usage: abcsim [^]*\n {2}abcsim sim /);
  assert.match(await installed("run", "--help"), /^Usage: abcsim run <script>/);
  const { code, stderr } = await abcsim(["bench", "--full"], { env });
  assert.equal(stderr, "abcsim: in a checkout, this command is `deno task bench`\n");
  assert.equal(code, 2);
});

Deno.test("deno task run starts a program where the user stands", async () => {
  const cwd = scratch({
    "mine.ts": `import { SCHEME_IDS } from "abcsim";
      console.log(SCHEME_IDS[0], Deno.cwd(), ...Deno.args);`,
  });
  const args = ["task", "-q", "--config", `${ROOT}deno.json`, "run", "mine.ts", "-x"];
  const printed = await succeed(Deno.execPath(), args, { cwd, env: { INIT_CWD: cwd } });
  assert.equal(printed, `abc ${cwd} -x\n`);
});

Deno.test("schemes has a line for each scheme and queue, and says how to see more", async () => {
  const text = await succeeds(["schemes"], { env });
  assert.deepEqual(firstWords(text, /^([\w-]+):/gm), SCHEME_IDS);
  assert.deepEqual(firstWords(text, /^--queue ([\w-]+):/gm), DISCIPLINES.map(({ id }) => id));
  assert.equal(text.trimEnd().split("\n").length, SCHEME_IDS.length + DISCIPLINES.length + 2);
  assert.match(text, /\n\nTo see the parameters .*`deno task schemes abc`\.\n$/);
});

Deno.test("schemes gives the parameters of the named ones, and in JSON those of all", async () => {
  const text = await succeeds(["schemes", "abc", "udp", "codel"]);
  assert.match(text, /^abc: ABC.*\n +eta=0\.98 +η, the target utilization/);
  assert.match(text, /\nudp: [^]*\n--queue codel: .*\n +targetMs=5 /);
  assert.deepEqual(firstWords(await succeeds(["schemes", "all"]), /^([\w-]+):/gm), SCHEME_IDS);
  const all = JSON.parse(await succeeds(["schemes", "--json"]));
  assert.deepEqual(all.map(({ id }) => id), SCHEME_IDS);
  assert.equal(all[0].params.eta.default, 0.98);
});
