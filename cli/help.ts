/** The layout of `abcsim --help`. */
import type { Command } from "commander";
import { InputError } from "../core/input/errors.ts";
import { FIGURES } from "../pipelines/figures/index.ts";

/** The commands under each heading, in the order in which they are shown. */
const GROUPS: Readonly<Record<string, readonly string[]>> = {
  "Experiments:": ["sim", "sweep", "schemes", "playground", "run"],
  "Traces:": ["trace", "traces"],
  "The paper:": ["figures", "study"],
  "Checks of the simulator:": ["validate", "bench"],
};

/** What the user types before a command's name. */
export function commandPrefix(): string {
  return Deno.env.get("ABCSIM_INSTALLED") ? "abcsim" : "deno task";
}

/**
 * `run` and `bench` are programs of their own, which `bin/abcsim.js` or a task starts. They are
 * declared for the help, and only `deno task abcsim NAME` gets as far as their action.
 */
export function addLaunchedCommands(program: Command): void {
  const run = program.command("run")
    .description('run a program of yours, in which "abcsim" is the library')
    .usage("<script> [argument...]")
    .argument("<script>", "a TypeScript or JavaScript file");
  const bench = program.command("bench")
    .description("measure speed and memory, beside ns-2 and ns-3")
    .addHelpText("after", () => `\n\`${commandPrefix()} bench --help\` lists its other options.`);
  for (const command of [run, bench]) {
    command.allowUnknownOption().allowExcessArguments().action(() => {
      throw new InputError(`in a checkout, this command is \`deno task ${command.name()}\``);
    });
  }
}

function closingText(): string {
  const prefix = commandPrefix();
  return `
Examples:
  ${prefix} sim --scheme abc,cubic --rate 24
  ${prefix} fig7 --format pdf

Each figure is a command, like fig7; \`${prefix} figures --help\` lists them.
\`${prefix} COMMAND --help\` lists a command's options.`;
}

/** Call when every command has been added. One that `GROUPS` lacks is listed under "Commands:". */
export function arrangeHelp(program: Command): void {
  const named = (name: string): Command => program.commands.find((each) => each.name() === name)!;
  const grouped = Object.entries(GROUPS).flatMap(([heading, names]) =>
    names.map((name) => named(name).helpGroup(heading))
  );
  const others = program.commands.filter((each) =>
    !grouped.includes(each) && !FIGURES.some(({ id }) => id === each.name())
  );
  const listed = [...grouped, ...others];
  const help = program.createHelp();
  program.configureHelp({
    commandUsage: () => `${commandPrefix()} COMMAND [options]`,
    visibleCommands: () => listed,
    subcommandTerm: (command) => command.name(),
    // By itself, commander orders the headings as the commands were added.
    groupItems: (_, visible, headingOf) => help.groupItems(visible, visible, headingOf),
  }).addHelpText("after", closingText);
}
