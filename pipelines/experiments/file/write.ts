/** An experiment of `sim`, as the sweep file that repeats it. */
import { basename, isAbsolute, relative, resolve, sep } from "node:path";
import { Document, isSeq } from "yaml";
import { refuse } from "../../../core/input/errors.ts";
import type { SchemeChoice } from "../../charts/choice.ts";
import { disambiguated } from "../../run/configs.ts";
import {
  type Given,
  isPath,
  parseRef,
  type Ref,
  type SchemeRef,
  schemeText,
  splitList,
  type Value,
} from "../../run/grammar.ts";
import { STDIN } from "../../traces/read.ts";
import { type Loaded, type Origin, setOf } from "../load.ts";
import {
  FILE_SETTINGS,
  type FileRef,
  type FileSetting,
  namesNumber,
  type Request,
} from "../settings/experiment.ts";
import { splitSource } from "../settings/flows.ts";
import { readingOf } from "../settings/read_options.ts";
import { sizeFileOf } from "../settings/sources.ts";
import { isFlowSetting, SETTING_NAMES, type SettingName, SETTINGS } from "../settings/table.ts";
import { FORMAT_VERSION, OPTIONAL_KEY } from "./read.ts";

/** Relative paths, which were relative to `origin`, are written relative to `folder`. */
export function sweepText(
  request: Request,
  { files, schemes }: Pick<Loaded, "files" | "schemes">,
  origin: Origin,
  folder: string,
  { only, labels }: SchemeChoice = {},
): string {
  function moved(path: string): string {
    if (isAbsolute(path)) return path;
    const steps = relative(folder, resolve(origin.folder, path)).replaceAll(sep, "/");
    return steps.startsWith("../") ? steps : `./${steps}`;
  }
  /** `hasSource` says whether a parameter `sizes` is a source's. */
  function movedHalf({ name, params }: Ref, hasSource: boolean): Ref {
    const sizes = hasSource && sizeFileOf(params);
    return {
      name: isPath(name) ? moved(name) : name,
      params: { ...params, ...(sizes && { sizes: moved(sizes) }) },
    };
  }
  function movedRef(given: SchemeRef, isFlow = false): string {
    const ref = disambiguated(given, schemes);
    const hasSource = isFlow && splitSource(ref, schemes)[1] !== undefined;
    return schemeText({
      ...movedHalf(ref, hasSource),
      queue: ref.queue && movedHalf(ref.queue, hasSource),
    });
  }

  function fileEntry(setting: FileSetting, ref: FileRef): unknown {
    const { source, options } = ref;
    if (source === STDIN) refuse("--save", "a sweep file cannot name standard input");
    const isFile = files[setting].some(({ refs }) => refs.includes(ref));
    if (!isFile && namesNumber(setting, source)) return Number(source);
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
    if (name === "scheme" || name === "queue" || isFlowSetting(name)) {
      return request[name]!.map(({ given, parsed = [] }) =>
        [parsed].flat().map((ref) => movedRef(ref, isFlowSetting(name))).join(",") || given
      );
    }
    if (name === "source" && sizeFileOf(request.source![0].parsed)) {
      return givenOf(name).map((text) =>
        schemeText(movedHalf(parseRef(splitList(`${text}`)[0]), true))
      );
    }
    return name === "repeats" ? givenOf(name)[0] : givenOf(name);
  }

  const hasOffset = FILE_SETTINGS.some((name) => files[name].length > 0);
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
