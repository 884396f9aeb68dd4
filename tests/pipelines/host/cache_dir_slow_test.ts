import assert from "node:assert/strict";
import { join } from "node:path";

/** Asks another process, because tests that run in parallel share one environment. */
async function cacheDirWith(env) {
  const module = import.meta.resolve("../../../pipelines/host/cache_dir.ts");
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", `import { userCacheDir } from "${module}"; console.log(userCacheDir())`],
    env: { ABCSIM_CACHE: "", XDG_CACHE_HOME: "", ...env },
  }).output();
  return new TextDecoder().decode(stdout).trim();
}

Deno.test("the cache folder is ABCSIM_CACHE, else under XDG_CACHE_HOME, else the system's", async () => {
  const folder = Deno.makeTempDirSync();
  try {
    assert.equal(await cacheDirWith({ ABCSIM_CACHE: "mine", XDG_CACHE_HOME: folder }), "mine");
    assert.equal(await cacheDirWith({ XDG_CACHE_HOME: folder }), join(folder, "abcsim"));
    const system = { darwin: join("Library", "Caches"), windows: "" }[Deno.build.os] ?? ".cache";
    assert.equal(
      await cacheDirWith({ HOME: folder, LOCALAPPDATA: folder }),
      join(folder, system, "abcsim"),
    );
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
});
