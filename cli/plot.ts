/** Where `--plot`, `--cdf` and `--log` write. */
import { extname } from "node:path";
import { InputError } from "../core/input/errors.ts";
import type { Spec } from "../pipelines/charts/spec.ts";
import { writeFile } from "../pipelines/host/files.ts";
import { type Format, FORMATS, render } from "../pipelines/charts/render/render.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { note } from "./terminal.ts";

function formatOfFile(file: string): Format {
  const format = FORMATS.find((each) => `.${each}` === extname(file).toLowerCase());
  if (format) return format;
  throw new InputError(`--plot: ${JSON.stringify(file)} must end in .${FORMATS.join(", .")}`);
}

/** A parser for `--plot`, so that a wrong ending is refused before anything runs. */
export function plotFile(file: string): string {
  formatOfFile(file);
  return file;
}

export const isCsv = (file: string): boolean => extname(file).toLowerCase() === ".csv";

export function cdfFile(file: string): string {
  if (isCsv(file) || FORMATS.some((each) => `.${each}` === extname(file).toLowerCase())) {
    return file;
  }
  throw new InputError(
    `--cdf: ${JSON.stringify(file)} must end in .${FORMATS.join(", .")} or .csv`,
  );
}

export async function savePlot(file: string, spec: Spec): Promise<void> {
  writeFile(userPath(file), await render(spec, formatOfFile(file)));
  note(`Wrote ${file}`);
}

/** `file` itself for one thing; for several, a distinct variant of it for each name. */
export function filesFor(file: string, names: readonly string[]): string[] {
  if (names.length === 1) return [file];
  const ending = extname(file);
  const stem = file.slice(0, file.length - ending.length);
  const tags = names.map((name) => name.replace(/[^\p{L}\p{N}.=+]+/gu, "-").replace(/^-|-$/g, ""));
  return tags.map((tag, i) =>
    `${stem}-${tags.indexOf(tag) < i ? `${tag}-${i + 1}` : tag}${ending}`
  );
}
