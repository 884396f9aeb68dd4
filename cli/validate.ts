/** `validate`: abcsim beside real systems. Its work is loaded only when it is asked for. */
import type { Command } from "commander";
import { type RunFlags, withRunFlags } from "./options.ts";

export interface ValidateFlags extends RunFlags {
  table?: string;
  misses?: boolean;
  json?: boolean;
}

export function addValidateCommand(program: Command): void {
  withRunFlags(program.command("validate"))
    .description("compare abcsim with runs of the real kernel and programs")
    .argument("[words...]", "keep the rows whose set-up holds every word; !WORD leaves rows out")
    .option("--table <list>", "any of kernel,completion,programs,modern,linux,wifi (default: all)")
    .option("--misses", "list only the rows that do not agree")
    .option("--json", "print JSON")
    .action(async (words: string[], flags: ValidateFlags) =>
      (await import("./validate_run.ts")).validate(words, flags)
    );
}
