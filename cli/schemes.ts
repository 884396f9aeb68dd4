/** `schemes`: every scheme with its parameters. */
import type { Command } from "commander";
import { catalogWith, SCHEMES } from "../core/catalog.ts";
import { describeParam } from "../core/params.ts";
import type { Scheme } from "../core/scheme.ts";
import { resolveChoices } from "../pipelines/run/contenders.ts";
import { userFolder } from "../pipelines/host/user_path.ts";
import { print } from "./terminal.ts";

function entryOf({ id, label = id, about, params = {} }: Scheme): string {
  const settings = Object.entries(params).map(([name, spec]) =>
    `  ${`${name}=${spec.default}`.padEnd(25)} ${spec.about ?? ""} (${describeParam(spec)})`
  );
  return [`${id}: ${label}${about ? `. ${about}` : ""}`, ...settings].join("\n");
}

async function schemes(choices: string[], { json }: { json?: boolean }): Promise<void> {
  const { contenders, userSchemes } = await resolveChoices(choices, {
    folder: userFolder(),
    where: "schemes",
  });
  const catalog = catalogWith(userSchemes.map((user) => user.scheme));
  const listed = choices.length > 0
    ? contenders.map(({ scheme }) => catalog.scheme(scheme, "schemes"))
    : SCHEMES;
  const plain = listed.map(({ id, label = id, about = "", params = {} }) => ({
    id,
    label,
    about,
    params,
  }));
  print(json ? JSON.stringify(plain, null, 2) : listed.map(entryOf).join("\n\n"));
}

export function addSchemesCommand(program: Command): void {
  program.command("schemes")
    .description("list the schemes and their parameters, which are set as in abc:eta=0.95")
    .argument("[scheme...]", "only these ids or files")
    .option("--json", "print JSON")
    .action(schemes);
}
