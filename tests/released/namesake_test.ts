/** A scheme written for the first release may have an id that abcsim has since given its own. */
import assert from "node:assert/strict";
import { pathScenario, simulate } from "../../mod.ts";
import { abcsim, scratch } from "../support/cli.ts";

const controller = () => ({ cwndPackets: 10, onAck() {} });

Deno.test("a user's scheme keeps an id that a later scheme or queue took", () => {
  for (const id of ["prague", "bbr3", "step"]) {
    const scenario = pathScenario({ scheme: id, link: { kind: "fixed", mbps: 12 }, durationS: 20 });
    const { utilization } = simulate(scenario, { schemes: [{ id, controller }] });
    // Ten packets in each 100 ms, of the link's hundred.
    assert.ok(Math.abs(utilization - 0.1) < 0.005, `${id}: ${utilization}`);
  }
});

Deno.test("the commands say whose scheme such an id means, and draw no figure with the wrong one", async () => {
  const cwd = scratch({ "mine.ts": `export default { id: "prague", controller: ${controller} };` });
  const flags = "--scheme all,./mine.ts --rate 3 --duration 1 --json".split(" ");
  const { stdout, stderr } = await abcsim(["sim", ...flags], { cwd });
  assert.equal(JSON.parse(stdout).filter(({ scheme }) => scheme === "prague").length, 1);
  assert.match(stderr, /"prague" means your scheme here/);
  const figure = await abcsim(["l4s", "--with", "./mine.ts"], { cwd });
  assert.equal(figure.code, 2);
  assert.match(figure.stderr, /l4s cannot be made beside a scheme of yours called "prague"/);
});

Deno.test("a figure that does not use the built-in namesake is kept", async () => {
  const cwd = scratch({ "mine.ts": `export default { id: "red", controller: ${controller} };` });
  // `--check` is refused at the next step, which spares the test the figure's runs.
  const { stderr } = await abcsim(["l4s", "--with", "./mine.ts", "--check"], { cwd });
  assert.doesNotMatch(stderr, /cannot be made/);
  assert.match(stderr, /these figures have none/);
});
