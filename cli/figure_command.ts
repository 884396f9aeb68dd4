/** The command that remakes one figure, as the report and `provenance.json` give it. */
import { basename } from "node:path";
import type { AbcVariant } from "../core/abc/variant.ts";
import type { SchemeChoice, Selector } from "../pipelines/charts/choice.ts";
import { readingFlags } from "../pipelines/experiments/settings/read_options.ts";
import type { Drawing } from "../pipelines/figures/draw.ts";
import type { Evaluated } from "../pipelines/figures/evaluate.ts";
import { shellWord } from "../pipelines/host/shell.ts";
import { configText, type SchemeConfig } from "../pipelines/run/configs.ts";
import { type Ref, schemeText } from "../pipelines/run/grammar.ts";
import type { UserScheme } from "../pipelines/run/user_scheme.ts";
import type { TraceSet } from "../pipelines/traces/sets/sets.ts";
import { readOptionsOf } from "./options.ts";

interface Asked {
  readonly flags: { readonly abc: AbcVariant; readonly repeats: number };
  readonly set: TraceSet;
  readonly added: readonly SchemeConfig[];
  readonly userSchemes: readonly UserScheme[];
}

/** A user's file goes by its base name. */
function selectorText({ ref }: Selector): string {
  const shortened = ({ name, params }: Ref): Ref => (
    { name: /\.[cm]?[jt]s$/.test(name) ? `./${basename(name)}` : name, params }
  );
  return schemeText({ ...shortened(ref), queue: ref.queue && shortened(ref.queue) });
}

function choiceFlags({ only, labels = [] }: SchemeChoice): string[] {
  return [
    ...only ? ["--only", only.map(selectorText).join(",")] : [],
    ...labels.flatMap((label) => ["--label", `${selectorText(label)}=${label.text}`]),
  ];
}

export function commandFor(
  { figure, traces, runs }: Evaluated,
  drawing: Drawing | undefined,
  { flags, set, added, userSchemes }: Asked,
): string {
  const reading = readingFlags(readOptionsOf(flags)).flat();
  const nameOf = (id: string): string => {
    const path = userSchemes.find((user) => user.scheme.id === id)?.path;
    return path ? `./${basename(path)}` : id;
  };
  const withFlags = added.filter(({ label }) => runs.some(({ config }) => config?.label === label))
    .flatMap((config) => ["--with", configText(config, nameOf)]);
  const setFlags = set.kind === "user" ? [`./${set.name}`, ...reading] : [set.name];
  const words = [
    figure.id,
    ...(traces.length > 0 ? ["--traces", ...setFlags] : []),
    ...(flags.abc === "paper" ? [] : ["--abc", flags.abc]),
    ...withFlags,
    ...choiceFlags(drawing?.choice ?? {}),
    ...(figure.claims && flags.repeats > 1 ? ["--repeats", String(flags.repeats)] : []),
  ];
  return `deno task ${words.map(shellWord).join(" ")}`;
}
