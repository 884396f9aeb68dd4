/** A full and a read-only file system, mounted in a namespace of the test's own. */
import assert from "node:assert/strict";
import { contents, ROOT, scratch, TEST_CACHE } from "../support/cli.ts";

const canMount = Deno.uid() === 0 &&
  new Deno.Command("unshare", { args: ["--mount", "true"] }).outputSync().success;

const SPOILERS = {
  "no space left on device": "cat /dev/zero > disk/filler 2> /dev/null",
  "read-only file system": "mount -o remount,ro disk",
};

for (const [cause, spoil] of Object.entries(SPOILERS)) {
  Deno.test(
    `${cause}: one message, and the earlier results stay whole`,
    { ignore: !canMount },
    async () => {
      const cwd = scratch();
      const script = `
      make() { "$1" run -A --config "$2/deno.json" "$2/cli/main.ts" "$3" --traces synthetic --out disk/results; }
      mkdir disk && mount -t tmpfs -o size=8m tmpfs disk && make "$@" fig2 > /dev/null 2>&1 || exit 9
      cp -r disk/results before
      ${spoil}
      make "$@" fig14; status=$?
      cp -r disk/results after
      exit $status`;
      const { code, stderr } = await new Deno.Command("unshare", {
        args: ["--mount", "sh", "-c", script, "sh", Deno.execPath(), ROOT],
        cwd,
        env: { INIT_CWD: cwd, ABCSIM_CACHE: TEST_CACHE },
      }).output();
      assert.equal(code, 2);
      assert.match(
        new TextDecoder().decode(stderr),
        new RegExp(`(^|\n)abcsim: \\S+: cannot write: ${cause}\n$`),
      );
      assert.ok("fig2.svg" in contents(`${cwd}/before`));
      assert.deepEqual(contents(`${cwd}/after`), contents(`${cwd}/before`));
    },
  );
}
