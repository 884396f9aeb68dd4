/** The entry point. When interrupted, it leaves no half-written file behind. */
import { discardUnfinished } from "../pipelines/host/files.ts";
import { run } from "./program.ts";
import { stopProgress } from "./terminal.ts";

const SIGNALS = { SIGINT: 130, SIGTERM: 143 } as const;

for (const [signal, status] of Object.entries(SIGNALS)) {
  if (signal === "SIGTERM" && Deno.build.os === "windows") continue;
  Deno.addSignalListener(signal as Deno.Signal, () => {
    stopProgress();
    discardUnfinished();
    Deno.exit(status);
  });
}

await run(Deno.args);
