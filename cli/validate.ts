/** `validate`: abcsim beside real systems. Its work is loaded only when it is asked for. */
import type { Command } from "commander";
import { numeric, withRunFlags } from "./options.ts";
import type { ValidateFlags } from "./validate_run.ts";

function whole(flag: string, min: number, max: number): (text: string) => number {
  return numeric(flag, { min, max, integer: true });
}

export function addValidateCommand(program: Command): void {
  withRunFlags(program.command("validate"))
    .description("compare abcsim with runs of the real kernel and programs")
    .argument("[words...]", "keep the rows whose set-up holds every word; !WORD leaves rows out")
    .option(
      "--table <list>",
      "any of abc,xcp,kernel,completion,programs,modern,linux,wifi,paths (default: all)",
    )
    .option("--misses", "list only the rows that do not agree")
    .option("--json", "print JSON")
    .option("--update", "run every row, and rewrite validation/ and docs/validation.md from them")
    .option("--linux", "build the real kernel and compare with it; the flags below imply this")
    .option("--audit", "compare the kernel with the committed rows, leaving abcsim out")
    .option(
      "--setup <text>",
      'a set-up of your own, such as "cubic@50 fixed:12 queue=codel"; may be repeated',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option("--random <n>", "this many random set-ups", whole("--random", 1, 10_000))
    .option("--paths", "give each of them reverse flows, a policer, RED or a window of its own")
    .option("--seed <n>", "of the random set-ups", whole("--seed", 0, 2 ** 32 - 1), 1)
    .option("--packets", "show the first packet at which the two part")
    .option(
      "--slack <ms>",
      "how far two packets' times may differ",
      numeric("--slack", { min: 0 }),
      0.5,
    )
    .option(
      "--context <n>",
      "the events shown before and after it",
      whole("--context", 1, 10_000),
      12,
    )
    .option("--log <dir>", "write one row's every packet to abcsim.txt and linux.txt there")
    .action(async (words: string[], flags: ValidateFlags) =>
      (await import("./validate_run.ts")).validate(words, flags)
    );
}
