/** `schemes`: a list of the schemes and queues, or the parameters of the named ones. */
import type { Command } from "commander";
import { DISCIPLINES, SCHEMES, TRAFFIC } from "../core/catalog.ts";
import { refuse, unknownName, within } from "../core/input/errors.ts";
import { describeParam } from "../core/input/params.ts";
import { type Definition, type Discipline, isScheme, type Scheme } from "../core/scheme.ts";
import { specsOf } from "../core/scheme_params.ts";
import { userFolder } from "../pipelines/host/user_path.ts";
import { catalogOf, configsOf } from "../pipelines/run/configs.ts";
import { halvesOf, isPath } from "../pipelines/run/grammar.ts";
import { loadSchemeFiles, parseSchemes } from "../pipelines/run/load_configs.ts";
import { commandPrefix } from "./help.ts";
import { print } from "./terminal.ts";

function settingLines(entry: Definition): string[] {
  return Object.entries(specsOf(entry)).map(([name, spec]) => {
    const others = Object.entries(spec.variantDefaults ?? {})
      .map(([variant, value]) => `${value} with variant=${variant}`);
    const values = [describeParam(spec), ...others].join("; ");
    return `  ${`${name}=${spec.default}`.padEnd(25)} ${spec.about ?? ""} (${values})`;
  });
}

/** A scheme or a queue as it is printed. */
interface Item {
  readonly head: string;
  readonly about: string;
  readonly entry: Definition;
}

function schemeItem(entry: Scheme): Item {
  const { id, label = id, about } = entry;
  return { head: `${id}:`, about: about ? `${label}. ${about}` : label, entry };
}

/** Only a scheme's line begins with its id, which scripts rely on. */
function queueItem(entry: Discipline): Item {
  return { head: `--queue ${entry.id}:`, about: entry.about ?? entry.label ?? "", entry };
}

function fullText(items: readonly Item[]): string {
  return items.map(({ head, about, entry }) =>
    [`${head} ${about}`, ...settingLines(entry)].join("\n")
  ).join("\n\n");
}

function listText(items: readonly Item[], exampleId: string): string {
  const width = Math.max(...items.map(({ head }) => head.length));
  return [
    ...items.map(({ head, about }) => `${head.padEnd(width)} ${about}`),
    "",
    `To see the parameters of one, name it, as in \`${commandPrefix()} schemes ${exampleId}\`.`,
  ].join("\n");
}

/** Refuses an unknown id here, where a queue may be what was meant. A file may bring any id. */
function checkIds(names: readonly string[]): void {
  if (names.some(isPath)) return;
  const typed = names.flatMap((name) => halvesOf(name).map((half) => half!.split(":")[0].trim()));
  const ids = [...SCHEMES, ...TRAFFIC, ...DISCIPLINES].map(({ id }) => id);
  const unknown = typed.find((id) => id !== "all" && !ids.includes(id));
  if (unknown !== undefined) refuse("schemes", unknownName("scheme or queue", unknown, ids));
}

/** A name such as cubic+codel stands for both its scheme and its queue. */
async function named(names: readonly string[]): Promise<[Scheme[], Discipline[]]> {
  const where = "schemes";
  const refs = parseSchemes(names, where);
  const { files } = await loadSchemeFiles(refs, userFolder());
  const alone = refs.map(({ parsed: { name, queue } }) =>
    name === "all" || queue ? undefined : within(where, () => catalogOf(files).queue(name))
  );
  const isQueue = (each?: Definition): each is Discipline => each !== undefined && !isScheme(each);
  const configs = configsOf(refs.filter((_, index) => !isQueue(alone[index])), files);
  const queues = [...alone, ...configs.map(({ over }) => over?.definition)].filter(isQueue);
  return [configs.map(({ definition }) => definition), queues];
}

async function schemes(
  names: string[],
  flags: { json?: boolean; queues?: boolean },
): Promise<void> {
  checkIds(names);
  const [listed, queues] = names.length > 0
    ? await named(names)
    : [flags.queues ? [] : SCHEMES, flags.json && !flags.queues ? [] : DISCIPLINES];
  const plain = [...listed, ...queues].map((entry) => {
    const { id, label = id, about = "" } = entry;
    return { id, label, about, params: specsOf(entry) };
  });
  const items = [...listed.map(schemeItem), ...queues.map(queueItem)];
  if (flags.json) print(JSON.stringify(plain, null, 2));
  else print(names.length > 0 ? fullText(items) : listText(items, flags.queues ? "codel" : "abc"));
}

export function addSchemesCommand(program: Command): void {
  program.command("schemes")
    .description("list the schemes and queues, or the parameters of some")
    .argument(
      "[scheme...]",
      "ids, files or all: show their parameters, which are set as in abc:eta=0.95",
    )
    .option("--queues", "list only the queues")
    .option("--json", "print JSON: of the schemes, or with --queues of the queues")
    .action(schemes);
}
