/** Ctrl-C and hang-ups on a real terminal, through each way of starting a command. */
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { shellWord } from "../../pipelines/host/shell.ts";
import { ROOT, scratch } from "../support/cli.ts";
import { launch, until } from "../support/sweep.ts";

const WAYS = {
  "deno task": [Deno.execPath(), "task", "-q", "--config", `${ROOT}deno.json`],
  "the launcher": ["node", `${ROOT}bin/abcsim.js`],
};

/** Starts `sim --log` on a terminal, and waits until its main thread is stuck in the writing. */
async function writing(command) {
  const cwd = scratch({
    "holds.js": `export default { id: "holds", controller() {
      const has = (name) => [...Deno.readDirSync(import.meta.dirname)].some((e) => e.name === name);
      if (!("WorkerGlobalScope" in globalThis)) {
        Deno.writeTextFileSync(import.meta.dirname + "/pid", String(Deno.pid));
        while (!has("go"));
      }
      return { cwndPackets: 10, onAck() {} };
    } };`,
  });
  const words = [...command, "sim", "--scheme", "./holds.js", "--rate", "1", "--log", "out/a.log"];
  const line = `exec ${words.map(shellWord).join(" ")}`;
  const env = { INIT_CWD: cwd, ABCSIM_CACHE: `${cwd}/cache`, SHELL: "/bin/sh" };
  const terminal = launch("script", ["-qec", line, "/dev/null"], { cwd, env, stdin: "piped" });
  const pid = () => existsSync(`${cwd}/pid`) && Deno.readTextFileSync(`${cwd}/pid`);
  await until("the log", pid);
  assert.match(readdirSync(`${cwd}/out`)[0], /\.tmp$/);
  const left = async () => {
    const state = async () => (await launch("ps", ["-o", "stat=", pid()]).done).stdout;
    await until("the end", async () => /^(Z|$)/.test(await state()));
    await terminal.child.stdin.close().catch(() => {});
    return readdirSync(`${cwd}/out`);
  };
  return { cwd, left, ...terminal };
}

for (const [way, command] of Object.entries(WAYS)) {
  Deno.test(`${way}: Ctrl-C leaves no file and no process`, async () => {
    const { child, done, left } = await writing(command);
    const keys = child.stdin.getWriter();
    await keys.write(new Uint8Array([3]));
    keys.releaseLock();
    assert.equal((await done).code, 130);
    assert.deepEqual(await left(), []);
  });

  Deno.test(`${way}: nor does closing the terminal`, async () => {
    const { child, done, left } = await writing(command);
    child.kill("SIGKILL");
    await done;
    assert.deepEqual(await left(), []);
  });

  Deno.test(`${way}: under nohup the run outlives the terminal`, async () => {
    const { cwd, child, done, left } = await writing(["nohup", ...command]);
    child.kill("SIGKILL");
    await done;
    await new Promise((resolve) => setTimeout(resolve, 1000));
    Deno.writeTextFileSync(`${cwd}/go`, "");
    assert.deepEqual(await left(), ["a.log"]);
  });
}
