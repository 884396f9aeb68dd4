/** `deno task bench`: speed and memory, as ratios within one run. Exits 1 if one has clearly got worse. */
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { exitOnError } from "../cli/program.ts";
import { note, print } from "../cli/terminal.ts";
import { userCacheDir } from "../pipelines/host/cache_dir.ts";
import { toText } from "../pipelines/tables/tables.ts";
import { commandCosts } from "./commands.ts";
import type { Finding } from "./measure.ts";
import { againstPeers } from "./peers.ts";
import { playgroundRedraw } from "./playground.ts";
import { type Judged, judged } from "./recorded.ts";
import { durationCosts, flowCosts, schemeCosts, traceCosts } from "./scaling.ts";
import { wholePaper } from "./whole_paper.ts";

function lineOf({ name, value, recorded, verdict, detail }: Judged): Record<string, string> {
  const range = recorded?.join(" to ") ?? "";
  return { measure: name, value: value?.toFixed(2) ?? "", recorded: range, verdict, detail };
}

async function bench({ json, full }: { json?: boolean; full?: boolean }): Promise<void> {
  mkdirSync(userCacheDir(), { recursive: true });
  const folder = mkdtempSync(join(userCacheDir(), "bench-"));
  const parts = {
    "sim beside ns-2": commandCosts,
    "every scheme": schemeCosts,
    "ns-2 and ns-3": againstPeers,
    "longer runs": durationCosts,
    "many flows": flowCosts,
    "the playground": playgroundRedraw,
    ...(full && { "large traces": traceCosts, "the whole paper": wholePaper }),
  };
  const findings: Finding[] = [];
  try {
    for (const [name, part] of Object.entries(parts)) {
      note(`Measuring ${name}`);
      findings.push(...await part(folder));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  const rows = findings.map(judged);
  print(json ? JSON.stringify(rows, null, 2) : toText(rows.map(lineOf)));
  if (rows.some((row) => row.verdict === "MISSED")) Deno.exitCode = 1;
}

const command = new Command("abcsim bench")
  .description("measure speed and memory, beside ns-2 and ns-3")
  .option("--full", "also a 500 MB trace and the whole paper; takes a few minutes more")
  .option("--json", "print JSON")
  .exitOverride()
  .action(bench);
await exitOnError(() => command.parseAsync(Deno.args, { from: "user" }));
