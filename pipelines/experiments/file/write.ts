/** An experiment of `sim`, as the sweep file that repeats it. */
import { basename, isAbsolute, relative, resolve, sep } from "node:path";
import { Document, isSeq } from "yaml";
import { refuse } from "../../../core/input/errors.ts";
import type { SchemeChoice } from "../../charts/choice.ts";
import { type Given, isPath, type Ref, refText, type Value } from "../../run/grammar.ts";
import { STDIN } from "../../traces/read.ts";
import { type Loaded, type Origin, setOf } from "../load.ts";
import {
  FILE_SETTINGS,
  type FileRef,
  type FileSetting,
  type Request,
} from "../settings/experiment.ts";
import { readingOf } from "../settings/read_options.ts";
import { SETTING_NAMES, type SettingName, SETTINGS } from "../settings/table.ts";
import { FORMAT_VERSION, OPTIONAL_KEY } from "./read.ts";

/** Relative paths, which were relative to `origin`, are written relative to `folder`. */
export function sweepText(
  request: Request,
  { files }: Pick<Loaded, "files">,
  origin: Origin,
  folder: string,
  { only, labels }: SchemeChoice = {},
): string {
  function moved(path: string): string {
    if (isAbsolute(path)) return path;
    const steps = relative(folder, resolve(origin.folder, path)).replaceAll(sep, "/");
    return steps.startsWith("../") ? steps : `./${steps}`;
  }
  const movedRef = ({ name, params }: Ref): string =>
    refText(isPath(name) ? moved(name) : name, params);
  const movedRefs = ({ given, parsed = [] }: Value<Ref | Ref[] | undefined>): Given =>
    [parsed].flat().map(movedRef).join(",") || given;

  function fileEntry(setting: FileSetting, ref: FileRef): unknown {
    const { source, options } = ref;
    if (source === STDIN) refuse("--save", "a sweep file cannot name standard input");
    const isSet = setting !== "delay" && setOf(source, origin);
    const given = readingOf(setting).filter(({ option }) =>
      !isSet && options[option] !== undefined
    );
    const hasNamesake = files[setting]
      .some(({ name, refs }) => refs.includes(ref) && name !== basename(name));
    const entry = {
      trace: isSet ? source : moved(source),
      ...(hasNamesake && { name: source }),
      ...Object.fromEntries(given.map(({ key, option }) => [key, options[option]])),
      ...(given.length > 0 && options.shared && { [OPTIONAL_KEY]: true }),
    };
    return Object.keys(entry).length > 1 ? entry : entry.trace;
  }

  const givenOf = (name: SettingName): Given[] =>
    (request[name] as Value<unknown>[]).map(({ given }) => given);

  function valueOf(name: SettingName): unknown {
    const setting = FILE_SETTINGS.find((each) => each === name);
    if (setting) return request[setting]!.map((ref) => fileEntry(setting, ref));
    if (name === "scheme" || name === "against" || name === "queue") {
      return request[name]!.map(movedRefs);
    }
    return name === "repeats" ? givenOf(name)[0] : givenOf(name);
  }

  const hasOffset = FILE_SETTINGS.some((name) => request[name]);
  const names = SETTING_NAMES.filter((name) => request[name] && (name !== "offset" || hasOffset));
  const keyOf = (name: SettingName): string =>
    (typeof givenOf(name)[0] === "string" && SETTINGS[name].alias) || SETTINGS[name].key;
  const document = new Document({
    version: FORMAT_VERSION,
    ...Object.fromEntries(names.map((name) => [keyOf(name), valueOf(name)])),
    only: only?.map(({ ref }) => movedRef(ref)),
    labels: labels && new Map(labels.map(({ ref, text }) => [movedRef(ref), text])),
  });
  for (const name of names.filter((name) => !SETTINGS[name].isFile)) {
    const list = document.get(keyOf(name));
    if (isSeq(list)) list.flow = true;
  }
  return document.toString({ flowCollectionPadding: false, lineWidth: 0 });
}
