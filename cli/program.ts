/** The command line. Exit status: 0 done, 1 a run failed, 2 bad input. */
import { Command, CommanderError } from "commander";
import { InputError, nearName, RunError, unknownName } from "../core/input/errors.ts";
import { VERSIONS } from "../pipelines/host/versions.ts";
import { addFigureCommands } from "./figures.ts";
import { addLaunchedCommands, arrangeHelp } from "./help.ts";
import { addPlaygroundCommand } from "./playground.ts";
import { addSchemesCommand } from "./schemes.ts";
import { addSimCommand } from "./sim.ts";
import { addStudyCommand } from "./study.ts";
import { addSweepCommand } from "./sweep.ts";
import { note, print } from "./terminal.ts";
import { addTraceCommands } from "./trace.ts";
import { addValidateCommand } from "./validate.ts";

/** Turns the errors that a user can cause into one message and an exit status. */
export async function exitOnError(action: () => Promise<unknown>): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof CommanderError) Deno.exit(error.exitCode === 0 ? 0 : 2);
    if (!(error instanceof InputError || error instanceof RunError)) throw error;
    note(`abcsim: ${error.message}`);
    Deno.exit(error instanceof InputError ? 2 : 1);
  }
}

/** Prints a complaint of commander's on one line. An unknown flag gets a near one of `command`'s. */
function complain(command: Command, text: string): void {
  const line = text.replace(/^error: /, "").trim().replaceAll("\n", " ");
  const [, typed] = /^unknown option '--([^=']*)/.exec(line) ?? [];
  const flags = command.createHelp().visibleOptions(command).flatMap(({ long }) => long ?? []);
  const near = typed && nearName(typed, flags.map((flag) => flag.slice(2)));
  note(`abcsim: ${line}${near ? ` (Did you mean --${near}?)` : ""}`);
}

export function programOf(): Command {
  const program = new Command("abcsim")
    .description("The ABC paper (NSDI 2020), regenerated from a packet-level simulation")
    .version(VERSIONS.abcsim)
    .configureOutput({ writeOut: print, writeErr: (text) => note(text.trimEnd()) })
    .showSuggestionAfterError(false)
    .exitOverride();
  addSweepCommand(program);
  addFigureCommands(program);
  addSimCommand(program);
  addPlaygroundCommand(program);
  addTraceCommands(program);
  addSchemesCommand(program);
  addStudyCommand(program);
  addValidateCommand(program);
  addLaunchedCommands(program);
  arrangeHelp(program);
  for (const command of [program, ...program.commands]) {
    command.configureOutput({ outputError: (text) => complain(command, text) });
  }
  program.on("command:*", ([name]: string[]) => {
    throw new InputError(unknownName("command", name, program.commands.map((each) => each.name())));
  });
  return program;
}

export function run(args: readonly string[]): Promise<void> {
  return exitOnError(() => programOf().parseAsync(args, { from: "user" }));
}
