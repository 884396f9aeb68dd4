import assert from "node:assert/strict";
import { cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { contents, ROOT, scratch } from "../support/cli.ts";
import { launch, rowsIn, succeed, until } from "../support/sweep.ts";
import * as library from "./installed_library.ts";

const NPM = [
  "--offline",
  "--no-audit",
  "--no-fund",
  "--no-update-notifier",
  `--cache=${scratch()}`,
];
const cache = scratch();

/** A repository of the work tree as it is now, committed or not. */
async function snapshot() {
  const folder = `${scratch()}/a checkout`;
  const list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  for (const name of (await succeed("git", list, { cwd: ROOT })).split("\0")) {
    if (name && existsSync(ROOT + name)) cpSync(ROOT + name, `${folder}/${name}`);
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of [["init"], ["add", "."], [...author, "commit", "-m", "Snapshot"]]) {
    await succeed("git", args, { cwd: folder });
  }
  return folder;
}

const checkout = await snapshot();

const packed = scratch();
await succeed("npm", ["pack", checkout, ...NPM], { cwd: packed });
const tarball = `${packed}/${readdirSync(packed)[0]}`;

/** A project of the user's, with abcsim from `source` in its `node_modules`. */
async function installIn(cwd, source) {
  Deno.writeTextFileSync(`${cwd}/package.json`, '{ "type": "module" }');
  await succeed("npm", ["install", source, ...NPM], { cwd });
  return cwd;
}

/** Each installs into `prefix`, and returns the command. */
const WAYS = {
  "the tarball of npm pack": async (prefix) => {
    await succeed("npm", ["install", "-g", `--prefix=${prefix}`, tarball, ...NPM]);
    return `${prefix}/bin/abcsim`;
  },
  "npm install -g git+file://": async (prefix) => {
    await succeed("npm", ["install", "-g", `--prefix=${prefix}`, `git+file://${checkout}`, ...NPM]);
    return `${prefix}/bin/abcsim`;
  },
  "deno install -g": async (prefix) => {
    const args = ["install", "-g", "-RE", "--allow-run", "--no-config", "bin/abcsim.js"];
    await succeed(Deno.execPath(), args, { cwd: checkout, env: { DENO_INSTALL_ROOT: prefix } });
    return `${prefix}/bin/abcsim`;
  },
};

/** Every path under `folder`, with the time of its last change. */
function inventory(folder) {
  return readdirSync(folder, { recursive: true }).sort()
    .map((name) => `${name} ${statSync(`${folder}/${name}`).mtimeMs}`);
}

function user(cwd, env = {}) {
  return {
    cwd,
    env: { XDG_CACHE_HOME: cache, ABCSIM_CACHE: "", ABCSIM_TRACES: "", DENO_DIR, ...env },
  };
}

/** Deno's own cache stays where it is, so that nothing is downloaded again. */
const DENO_DIR = JSON.parse(await succeed(Deno.execPath(), ["info", "--json"])).denoDir;

for (const [way, install] of Object.entries(WAYS)) {
  Deno.test(`${way} gives a command that makes Figure 7 in an empty folder`, async () => {
    const [prefix, cwd, elsewhere] = [scratch(), scratch(), scratch()];
    const command = await install(prefix);
    const before = [prefix, checkout].map(inventory);
    const env = { INIT_CWD: elsewhere, HOME: elsewhere, TMPDIR: elsewhere };
    await succeed(command, ["fig7"], user(cwd, env));

    assert.ok(rowsIn(`${cwd}/results/fig7.csv`).some((row) => row.scheme === "ABC"));
    assert.match(Deno.readTextFileSync(`${cwd}/results/fig7.svg`), /SYNTHETIC/);
    assert.deepEqual([prefix, checkout].map(inventory), before);
    assert.deepEqual([cwd, cache, elsewhere].map((folder) => readdirSync(folder)), [
      ["results"],
      ["abcsim"],
      [],
    ]);
    assert.equal((await launch(command, ["fig99"], user(cwd)).done).code, 2);
  });
}

Deno.test("the installed command", async (t) => {
  const prefix = scratch();
  const command = await WAYS["the tarball of npm pack"](prefix);

  await t.step("runs its example inside another project, and leaves that alone", async () => {
    const project = {
      "deno.json": '{ "imports": { "yaml": "./missing.ts" }, "nodeModulesDir": "auto" }',
      "package.json": '{ "dependencies": { "missing": "file:./missing" } }',
    };
    const cwd = scratch(project);
    const example = `${prefix}/lib/node_modules/abcsim/examples/sweep.yaml`;
    await succeed(command, ["sweep", example], user(cwd));
    assert.deepEqual(readdirSync(cwd).sort(), [...Object.keys(project), "results"]);
  });

  await t.step("runs the library's example, and programs that load a scheme", async () => {
    const home = `${prefix}/lib/node_modules/abcsim`;
    const cwd = scratch({
      "mine.ts": Deno.readTextFileSync(`${home}/examples/delay_target.ts`),
      "imports.ts": `import mine from "./mine.ts"; console.log(mine.id, ...Deno.args);`,
      "loads.ts": `import { loadScheme } from "${home}/mod.ts";
        console.log((await loadScheme("mine.ts")).id);`,
    });
    const deno = (...args) => succeed(Deno.execPath(), ["run", ...args], user(cwd));
    assert.match(await deno(`${home}/examples/library.ts`), /^abc: .*\ncubic: /);
    assert.equal(await deno("-R", "loads.ts"), "delay-target\n");
    assert.equal(
      await succeed(command, ["run", "imports.ts", "-x"], user(cwd)),
      "delay-target -x\n",
    );
    const imports = { abcsim: `${home}/mod.ts` };
    Deno.writeTextFileSync(`${cwd}/deno.json`, JSON.stringify({ imports }));
    assert.equal(await deno("imports.ts"), "delay-target\n");
  });

  await t.step("lets a user's scheme neither start programs nor use the network", async () => {
    const cwd = scratch({
      "asks.js": `const state = (name) => Deno.permissions.querySync({ name }).state;
        throw new Error("granted: " + ["read", "run", "net", "ffi"].filter((n) => state(n) === "granted"));`,
      "grid.yaml": "{ version: 1, schemes: ./asks.js, rates_mbps: 1 }",
    });
    const granted = async (...flags) =>
      (await launch(command, ["sweep", "grid.yaml", ...flags], user(cwd)).done).stderr;
    assert.match(await granted(), /granted: read\b(?!,)/);
    assert.match(await granted("--slurm"), /granted: read,run\b(?!,)/);
  });

  for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    await t.step(`passes ${signal} on`, async () => {
      const cwd = scratch({
        "waits.js": `Deno.writeTextFileSync("pid.tmp", String(Deno.pid));
          Deno.renameSync("pid.tmp", "pid");
          await new Promise((resolve) => setTimeout(resolve, 60_000));`,
        "grid.yaml": "{ version: 1, schemes: ./waits.js, rates_mbps: 1 }",
      });
      const { child, done } = launch(command, ["sweep", "grid.yaml"], user(cwd));
      await until("the program", () => existsSync(`${cwd}/pid`));
      child.kill(signal);
      assert.equal((await done).code, status);
      assert.ok(!existsSync(`/proc/${Deno.readTextFileSync(`${cwd}/pid`)}`));
    });
  }

  await t.step("gives V8 our flags, and runs without one that a later Deno rejects", async () => {
    const node = (await succeed("node", ["--print", "process.execPath"])).trim();
    const cwd = scratch({ "flags.ts": `console.log(Deno.env.get("DENO_V8_FLAGS"));` });
    const flagsWith = (PATH) =>
      succeed(
        node,
        [command, "run", "flags.ts"],
        user(cwd, { PATH, DENO_V8_FLAGS: "--expose-gc" }),
      );
    const all = await flagsWith(Deno.env.get("PATH"));
    assert.match(all, /^--max-semi-space-size=8,--max-.*,--expose-gc\n$/);
    // To the real V8, the renamed flag is as unknown as a removed one would be.
    const later = scratch({
      deno: `#!/bin/sh\n[ "$1" = --version ] && echo deno 9.0.0 && exit
        export DENO_V8_FLAGS=$(echo "$DENO_V8_FLAGS" | /bin/sed s/semi-space/gone/)
        exec "${Deno.execPath()}" "$@"`,
    });
    Deno.chmodSync(`${later}/deno`, 0o755);
    assert.equal(await flagsWith(later), all.replace("--max-semi-space-size=8,", ""));
  });

  await t.step("asks npx for Deno if the PATH has none, or too old a one", async () => {
    const node = (await succeed("node", ["--print", "process.execPath"])).trim();
    // The real npx finds no Deno if it inherits -g, as it would in the build.
    const npx = `#!/bin/sh\n[ "$1 $2 $npm_config_global" = "--yes deno@2.9.6 false" ] &&
      shift 2 && "${Deno.execPath()}" "$@"`;
    const version = async (programs) => {
      const PATH = scratch(programs);
      for (const name in programs) Deno.chmodSync(`${PATH}/${name}`, 0o755);
      const env = { PATH, npm_config_global: "true" };
      return await launch(node, [command, "--version"], user(scratch(), env)).done;
    };
    assert.match((await version({ npx })).stdout, /^\d+\.\d+\.\d+\n$/);
    assert.match((await version({ npx, deno: "#!/bin/sh\necho deno 1.46.3" })).stdout, /^\d/);
    const { code, stderr } = await version({});
    assert.equal(code, 1);
    assert.match(stderr, /^abcsim: needs Deno [^\n]*\n$/);
  });
});

Deno.test("the library from a tarball, in Node and in Deno", async (t) => {
  const cwd = await installIn(scratch(), tarball);
  await t.step("has the source's exports and results", () => library.checkRuns(cwd));
  await t.step("has types", () => library.checkTypes(cwd, ["nodenext", "bundler"]));
  await t.step("reads every layout as the source does", () => library.checkTraces(cwd));
  await t.step({
    name: "finds the recordings",
    ignore: !Deno.env.get("ABCSIM_TRACES"),
    fn: () => library.checkRecordings(cwd),
  });
  await t.step("loads a scheme, or says why it cannot", () => library.checkSchemes(cwd));
  await t.step("agrees with the command", () => library.checkCommand(cwd, user(cwd).env));
  await t.step("names the line of a scheme whose call failed", () => library.checkPlace(cwd));
});

Deno.test("the library from git runs in Node and in Deno, and has types", async () => {
  const cwd = await installIn(scratch(), `git+file://${checkout}`);
  await library.checkRuns(cwd);
  await library.checkTypes(cwd, ["nodenext"]);
});

Deno.test("the build holds no path, credits its packages and leaves a checkout clean", async () => {
  const built = contents(`${checkout}/dist`);
  const paths = [checkout, DENO_DIR].map((path) => path.slice(1));
  assert.deepEqual(
    Object.keys(built).filter((name) => paths.some((path) => built[name].includes(path))),
    [],
  );
  assert.match(built["LICENSES.txt"], /d3-dsv[^]*Copyright/);
  assert.equal(await succeed("git", ["status", "--porcelain"], { cwd: checkout }), "");
  const { stderr } = await launch(Deno.execPath(), ["lint", "dist"], { cwd: checkout }).done;
  assert.match(stderr, /No target files/);
});

Deno.test("another Deno project can import and type-check mod.ts", async () => {
  const cwd = scratch({
    "deno.json": JSON.stringify({ imports: { abcsim: `file://${checkout}/mod.ts` } }),
    "main.ts": `import { pathScenario, simulate } from "abcsim";
      const link = { kind: "fixed", mbps: 12 } as const;
      console.log("%s", simulate(pathScenario({ scheme: "cubic", link, durationS: 5 })).capacityMbps);`,
  });
  assert.equal(await succeed(Deno.execPath(), ["run", "--check", "main.ts"], { cwd }), "12\n");
});
