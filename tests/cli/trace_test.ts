import assert from "node:assert/strict";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { inFolder } from "../pipelines/traces/samples.ts";

Deno.test("trace reads standard input, and writes a table under a .csv name", () =>
  inFolder(async (folder) => {
    const main = fileURLToPath(new URL("../../cli/main.ts", import.meta.url));
    const out = join(folder, "x.csv");
    const child = new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", main, "trace", "-", "--where", "dir=dl", "--out", out],
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    await new Blob([gzipSync("duration_ms,dir,mbps,rtt_ms\n100,dl,12,40\n100,ul,6,40\n")]).stream()
      .pipeTo(child.stdin);
    const notes = new TextDecoder().decode((await child.output()).stderr);
    assert.match(notes, /stdin: column "rtt_ms".*--rtt 40/);
    assert.equal(Deno.readTextFileSync(out), "time_s,rate_mbps,duration_s\n0,12,0.1\n");
  }));
