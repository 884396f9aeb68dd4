/** The submitting side of Slurm, against scripts that stand in for its commands. */
import assert from "node:assert/strict";
import { abcsim, scratch } from "../../../support/cli.ts";

function site(programs) {
  const cwd = scratch({
    "grid.yaml": "{ version: 1, schemes: cubic, rates_mbps: [1, 2, 3, 4, 5], durations_s: 1 }",
    ...Object.fromEntries(
      Object.entries(programs).map(([n, t]) => [`bin/${n}`, `#!/bin/sh\n${t}`]),
    ),
  });
  for (const name in programs) Deno.chmodSync(`${cwd}/bin/${name}`, 0o755);
  const sweep = (env) =>
    abcsim(["sweep", "grid.yaml", "--slurm"], { cwd, env: { PATH: `${cwd}/bin`, ...env } });
  return { sweep, submitted: () => Deno.readTextFileSync(`${cwd}/submitted`).trim().split("\n") };
}

Deno.test("the array fits every cluster in SBATCH_CLUSTERS", async () => {
  const { sweep, submitted } = site({
    scontrol: `case $1 in *=small) echo MaxArraySize = 2;; *) echo MaxArraySize = 4;; esac`,
    sbatch: `echo "$@" >> submitted; exit 1`,
  });
  await sweep({ SBATCH_CLUSTERS: "large,small" });
  assert.match(submitted()[0], / --array=0-1 /);
});

Deno.test("while a submission's fate is unknown, no other is made", async () => {
  const timesOut = "echo Socket timed out >&2; exit 1";
  const { sweep, submitted } = site({
    sbatch: `echo 1 >> submitted; ${timesOut}`,
    squeue: timesOut,
  });
  assert.match((await sweep()).stderr, /sbatch failed: Socket timed out\n$/);
  assert.match((await sweep()).stderr, /an earlier job may be in the queue, so none was added/);
  assert.equal(submitted().length, 1);
});
