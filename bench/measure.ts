/** What the benchmarks share. Every figure is a ratio of two measurements in one run. */
import { fileURLToPath } from "node:url";
import { pathScenario } from "../core/scenario/path.ts";
import type { Scenario } from "../core/scenario/scenario.ts";
import { simulate, type SimulateOptions } from "../core/simulate.ts";

export interface Finding {
  readonly name: string;
  /** Absent if it could not be measured; `detail` then says why. */
  readonly value?: number;
  readonly detail: string;
}

export interface Timing {
  readonly packets: number;
  readonly seconds: number;
}

export const rateOf = ({ packets, seconds }: Timing): number => packets / seconds;

/** The flow that all three simulators run. */
export function commonFlow(durationS: number): Scenario {
  const { hops, flows } = pathScenario({ scheme: "cubic", link: { kind: "fixed", mbps: 24 } });
  return { durationS, hops, flows };
}

export function timed(scenario: Scenario, options?: SimulateOptions): Timing {
  const startMs = performance.now();
  const packets = simulate(scenario, options).deliveredPackets;
  return { packets, seconds: (performance.now() - startMs) / 1000 };
}

/** The quickest of a few tries at each job. They take turns, so that a busy spell hits all alike. */
export function fastest(jobs: readonly (() => Timing)[], tries = 3): Timing[] {
  const rounds = Array.from({ length: tries }, () => jobs.map((job) => job()));
  return jobs.map((_, i) =>
    rounds.map((round) => round[i]).reduce((a, b) => a.seconds <= b.seconds ? a : b)
  );
}

export function besideBench(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

/** What a program prints. Throws if it is missing or fails. */
export function outputOf(
  program: string,
  args: string[],
  env: Record<string, string> = {},
): string {
  const { success, stdout, stderr } = new Deno.Command(program, { args, env }).outputSync();
  const text = (bytes: Uint8Array): string => new TextDecoder().decode(bytes).trim();
  if (!success) throw new Error(`${program} failed: ${text(stderr).split("\n")[0]}`);
  return text(stdout);
}

/** The last line of figures that a program prints. */
export function lastLine(program: string, args: string[], env?: Record<string, string>): string {
  return outputOf(program, args, env).split("\n").findLast((line) => /^[\d{]/.test(line)) ?? "";
}

/** Runs `probe.ts` in a process of its own, so that its peak memory is its own. */
export function probe(
  args: string[],
  { env = {}, hasFlags = true } = {},
): { seconds: number; peakMiB: number } {
  const run = ["run", "-A", "--config", besideBench("../deno.json"), besideBench("probe.ts")];
  const command = [...hasFlags ? [] : ["-u", "DENO_V8_FLAGS"], Deno.execPath(), ...run, ...args];
  return JSON.parse(lastLine("env", command, env));
}
