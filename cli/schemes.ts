/** `schemes`: every scheme and queue with its parameters. */
import type { Command } from "commander";
import { DISCIPLINES, SCHEMES } from "../core/catalog.ts";
import { describeParam } from "../core/input/params.ts";
import type { Discipline, Scheme } from "../core/scheme.ts";
import { userFolder } from "../pipelines/host/user_path.ts";
import { loadConfigs } from "../pipelines/run/load_configs.ts";
import { print } from "./terminal.ts";

type Entry = Pick<Scheme, "id" | "label" | "about" | "params">;

function settingLines({ params = {} }: Entry): string[] {
  return Object.entries(params).map(([name, spec]) => {
    const others = Object.entries(spec.variantDefaults ?? {})
      .map(([variant, value]) => `${value} with variant=${variant}`);
    const values = [describeParam(spec), ...others].join("; ");
    return `  ${`${name}=${spec.default}`.padEnd(25)} ${spec.about ?? ""} (${values})`;
  });
}

function schemeText(scheme: Scheme): string {
  const { id, label = id, about } = scheme;
  return [`${id}: ${label}${about ? `. ${about}` : ""}`, ...settingLines(scheme)].join("\n");
}

/** Only a scheme's line begins with its id, which scripts rely on. */
function queueText(queue: Discipline): string {
  return [`--queue ${queue.id}: ${queue.about ?? ""}`, ...settingLines(queue)].join("\n");
}

async function schemes(
  names: string[],
  flags: { json?: boolean; queues?: boolean },
): Promise<void> {
  const queueOf = (name: string): Discipline[] => DISCIPLINES.filter(({ id }) => id === name);
  const { configs } = await loadConfigs(
    names.filter((name) => queueOf(name).length === 0),
    { folder: userFolder(), where: "schemes" },
  );
  const [listed, queues] = names.length > 0
    ? [configs.map(({ definition }) => definition), names.flatMap(queueOf)]
    : [flags.queues ? [] : SCHEMES, flags.json && !flags.queues ? [] : DISCIPLINES];
  const plain = [...listed, ...queues].map(({ id, label = id, about = "", params = {} }: Entry) => (
    { id, label, about, params }
  ));
  const texts = [...listed.map(schemeText), ...queues.map(queueText)];
  print(flags.json ? JSON.stringify(plain, null, 2) : texts.join("\n\n"));
}

export function addSchemesCommand(program: Command): void {
  program.command("schemes")
    .description("list the schemes and queues, with parameters that are set as in abc:eta=0.95")
    .argument("[scheme...]", "only these ids or files")
    .option("--queues", "list only the queues")
    .option("--json", "print JSON: of the schemes, or with --queues of the queues")
    .action(schemes);
}
