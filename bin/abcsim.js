#!/usr/bin/env node
/** The installed command. It runs under Node or Deno, and starts the real program under Deno. */
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { constants } from "node:os";
import { resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** What npx fetches. A Deno of this minor version or a later one is used as it is. */
const DENO_VERSION = "2.9.6";
const SIGNALS = process.platform === "win32" ? ["SIGINT"] : ["SIGINT", "SIGTERM", "SIGHUP"];

const ownFile = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

function fail(message, status = 1) {
  console.error(`abcsim: ${message}`);
  process.exit(status);
}

function isRecent(version) {
  const [major, minor] = version.split(".").map(Number);
  const [leastMajor, leastMinor] = DENO_VERSION.split(".").map(Number);
  return major > leastMajor || (major === leastMajor && minor >= leastMinor);
}

function findDeno() {
  if (process.versions.deno) return { deno: process.execPath, version: process.versions.deno };
  const { stdout } = spawnSync("deno", ["--version"], { encoding: "utf8" });
  const version = /^deno (\S+)/.exec(stdout ?? "")?.[1] ?? "0.0";
  if (isRecent(version)) return { deno: "deno", version };
  // npx is only asked where its Deno is: a program run through it would not get our signals.
  const question = ["eval", "--no-config", "--print", "Deno.execPath()"];
  // In our build, npx would inherit the flags of `npm install -g` or `npm pack --dry-run`.
  const npmFlags = { npm_config_global: "false", npm_config_dry_run: "false" };
  const answer = spawnSync("npx", ["--yes", `deno@${DENO_VERSION}`, ...question], {
    encoding: "utf8",
    env: { ...process.env, ...npmFlags, NO_COLOR: "1", DENO_NO_PACKAGE_JSON: "1" },
    stdio: ["ignore", "pipe", "inherit"],
    shell: process.platform === "win32",
  });
  if (answer.status === 0) {
    return { deno: answer.stdout.trim().split("\n").at(-1), version: DENO_VERSION };
  }
  fail(`needs Deno ${DENO_VERSION} or later; the PATH has none, and npx could not fetch it`);
}

/** The V8 flags of our tasks, without any that this Deno rejects. They only affect speed and memory. */
function v8Flags({ deno, version }) {
  const { tasks } = JSON.parse(readFileSync(ownFile("deno.json"), "utf8"));
  const flags = /DENO_V8_FLAGS=(\S+)/.exec(tasks.v8)[1];
  // The Deno that we know checks the flags even for its help, which is quicker than running code.
  const probe = version === DENO_VERSION ? ["help"] : ["eval", "--no-config", "0"];
  const accepts = (list) => {
    const env = { ...process.env, DENO_V8_FLAGS: list };
    return spawnSync(deno, probe, { env, stdio: "ignore" }).status === 0;
  };
  return accepts(flags) ? [flags] : flags.split(",").filter(accepts);
}

/** Every command reads and writes files and reads the environment. Few need more. */
function permissions([command, ...rest]) {
  const startsPrograms = command === "bench" || command === "validate" ||
    (command === "sweep" && rest.includes("--slurm"));
  return [
    "-RWE",
    ...command === "traces" ? ["--allow-net"] : [],
    ...startsPrograms ? ["--allow-run"] : [],
  ];
}

/** A program of the user's, in which "abcsim" is the library. */
function script([file, ...rest]) {
  if (file === undefined || file.startsWith("-")) fail("usage: abcsim run SCRIPT [ARGUMENT...]", 2);
  if (!existsSync(file)) fail(`${file}: no such file`, 2);
  return [resolve(file), ...rest];
}

const args = process.argv.slice(2);
const program = args[0] === "run" && !["-h", "--help"].includes(args[1])
  ? script(args.slice(1))
  : args[0] === "bench"
  ? [ownFile("bench/main.ts"), ...args.slice(1)]
  : [ownFile("cli/main.ts"), ...args];
// Our settings and pinned versions apply wherever the user stands, and are never rewritten.
const settings = ["--config", ownFile("deno.json"), "--frozen", "--no-prompt"];
const found = findDeno();
const flags = [...v8Flags(found), process.env.DENO_V8_FLAGS].filter(Boolean).join(",");

const child = spawn(found.deno, ["run", ...settings, ...permissions(args), ...program], {
  stdio: "inherit",
  // An INIT_CWD inherited from npm or `deno task` may name a folder that the user has since left.
  env: {
    ...process.env,
    ...(flags && { DENO_V8_FLAGS: flags }),
    INIT_CWD: process.cwd(),
    ABCSIM_INSTALLED: "1",
    DENO_NO_UPDATE_CHECK: "1",
  },
});
for (const signal of SIGNALS) process.on(signal, () => child.kill(signal));
child.on("error", (error) => fail(`cannot start Deno: ${error.message}`));
child.on("exit", (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
