/** Runs scenarios in the real kernel: one boot for each. */
import { basename, dirname } from "node:path";
import { RunError } from "../../core/input/errors.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { Traces } from "../../core/trace.ts";
import { MTU_BYTES, US_PER_MS } from "../../core/units.ts";
import { outputOf, uninterrupted } from "../../pipelines/host/interrupt.ts";
import { digest } from "../../pipelines/run/digest.ts";
import type { RunOptions } from "../../pipelines/run/runner.ts";
import { sum } from "../../pipelines/tables/stats.ts";
import type { Measures } from "../agreement.ts";
import { driverInput } from "./input.ts";

const BOOT = ["mem=512M", "time-travel=inf-cpu", "lpj=1000", "stderr=1", "quiet"];
const PATIENCE_MS = 600_000;

/** The driver's lines, without their "@". */
async function boot(kernel: string, input: Uint8Array): Promise<string> {
  // A file, because the driver cannot wait for a pipe.
  const path = uninterrupted((leftovers) => {
    const path = Deno.makeTempFileSync({ prefix: "abcsim-linux-" });
    leftovers.add(path);
    return path;
  });
  let ended: Deno.CommandOutput;
  try {
    Deno.writeFileSync(path, input);
    ended = await outputOf("sh", {
      args: ["-c", 'exec "$@" < "$0"', path, kernel, ...BOOT, "uml_dir=running"],
      cwd: dirname(kernel),
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
  } finally {
    Deno.removeSync(path);
    uninterrupted((leftovers) => leftovers.delete(path));
  }
  const [output, errors] = [ended.stdout, ended.stderr].map((each) =>
    new TextDecoder().decode(each)
  );
  const lines = output.split("\n").filter((line) => line.startsWith("@"));
  if (lines.at(-1)?.startsWith("@end ")) return lines.map((line) => line.slice(1)).join("\n");
  const said = /(Kernel panic|oracle: cannot).*/.exec(errors)?.[0] ??
    (output + errors).trim().split("\n").at(-1);
  throw new RunError(`Linux stopped before the end of a run: ${said}`);
}

/** What the driver printed, as measures. Only a finite flow has a completion time. */
export function measuresIn(output: string, scenario: Scenario): Measures {
  const numbers = (kind: string): number[][] =>
    output.split("\n").filter((line) => line.startsWith(`${kind} `))
      .map((line) => line.split(" ").slice(1).map(Number));
  const [down, up] = ["end", "uplink"].map((kind) => {
    const [[opportunities, bytes, packets, sumUs, p95Us, arrivals, drops]] = numbers(kind);
    return {
      utilization: bytes / (opportunities * MTU_BYTES),
      meanMs: sumUs / packets / US_PER_MS,
      p95Ms: packets > 0 ? p95Us / US_PER_MS : NaN,
      dropShare: drops / arrivals,
    };
  });
  const flows = numbers("flow").filter((_, index) => !scenario.flows[index].reverse);
  const [[firstBytes, doneUs]] = flows;
  const { source, startS = 0 } = scenario.flows[0];
  if (source) return { completion_ms: doneUs > 0 ? doneUs / US_PER_MS - 1000 * startS : NaN };
  return {
    utilization: down.utilization,
    mean_queue_ms: down.meanMs,
    p95_queue_ms: down.p95Ms,
    ...(flows.length > 1 && { first_flow_share: firstBytes / sum(flows.map(([bytes]) => bytes)) }),
    // Behind a policer, the rate and the delay hardly depend on the sender, but the drops do.
    ...(scenario.hops[0].queue?.id === "policer" && { drop_share: down.dropShare }),
    ...(flows.length < scenario.flows.length &&
      { uplink_utilization: up.utilization, uplink_mean_queue_ms: up.meanMs }),
  };
}

/** The measures of each scenario, in order. */
export async function runInLinux(
  kernel: string,
  scenarios: readonly Scenario[],
  { traces, cache, jobs = navigator.hardwareConcurrency, onProgress }: RunOptions,
): Promise<Measures[]> {
  const results: Measures[] = [];
  let [next, done] = [0, 0];
  onProgress?.(done, scenarios.length);
  await Promise.all(Array.from({ length: jobs }, async () => {
    while (next < scenarios.length) {
      const index = next++;
      const input = driverInput(scenarios[index], traces, false);
      const key = digest(basename(kernel), input);
      const stored = cache?.get(key);
      const output = stored ? new TextDecoder().decode(stored) : await boot(kernel, input);
      if (!stored) cache?.put(key, new TextEncoder().encode(output));
      results[index] = measuresIn(output, scenarios[index]);
      onProgress?.(++done, scenarios.length);
    }
  }));
  return results;
}

/** One run, with a line for each packet. */
export function loggedInLinux(kernel: string, scenario: Scenario, traces: Traces): Promise<string> {
  return boot(kernel, driverInput(scenario, traces, true));
}
