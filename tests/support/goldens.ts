import assert from "node:assert/strict";
import { differences, goldenPath } from "../../pipelines/goldens/files.ts";
import { Cache } from "../../pipelines/run/cache.ts";
import { TEST_CACHE } from "./cli.ts";

export const ADVICE = "If that is meant, run `deno task golden` and say why in the commit.";

/** The runs in `TEST_CACHE`, where the command would look for them. */
export function cachedRuns() {
  return new Cache(`${TEST_CACHE}/runs`);
}

export function assertUnchanged(moved) {
  assert.ok(
    moved.length === 0,
    [`${moved.length} cells moved:`, ...moved.slice(0, 20), ADVICE].join("\n"),
  );
}

export function assertGolden(set, files) {
  assert.ok(files.size > 0);
  assertUnchanged(
    [...files].flatMap(([name, text]) =>
      differences(name, Deno.readTextFileSync(goldenPath(set, name)), text)
    ),
  );
}
