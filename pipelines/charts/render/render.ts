/** A chart's files. Each library is loaded only if something is to be drawn with it. */
import type { Content } from "../../host/files.ts";
import { type Cache, sourceDigest } from "../../run/cache.ts";
import { digest } from "../../run/digest.ts";
import { forPrint, type Spec } from "../spec.ts";

export const FORMATS = ["svg", "png", "pdf"] as const;
export type Format = typeof FORMATS[number];

let rendererDigest: string | undefined;

export async function render(spec: Spec, format: Format, cache?: Cache): Promise<Uint8Array> {
  rendererDigest ??= cache && sourceDigest(["pipelines/charts", "deno.json"]);
  const key = digest(JSON.stringify([rendererDigest, format, spec]));
  let bytes = cache?.get(key);
  if (bytes) return bytes;
  const svgOf = async (drawn: Spec): Promise<string> =>
    new TextDecoder().decode(await render(drawn, "svg", cache));
  if (format === "svg") {
    bytes = new TextEncoder().encode(await (await import("./svg.ts")).toSvg(spec));
  } else if (format === "png") {
    bytes = (await import("./png.ts")).toPng(await svgOf(spec));
  } else {
    const printed = forPrint(spec);
    bytes = await (await import("./pdf.ts")).toPdf(await svgOf(printed.spec), printed.widthPt);
  }
  cache?.put(key, bytes);
  return bytes;
}

/** `stem.vl.json` and a picture in each format. */
export async function chartFiles(
  stem: string,
  spec: Spec,
  formats: readonly Format[],
  cache?: Cache,
): Promise<[path: string, content: Content][]> {
  const files: [string, Content][] = [[`${stem}.vl.json`, JSON.stringify(spec) + "\n"]];
  for (const format of formats) {
    files.push([`${stem}.${format}`, await render(spec, format, cache)]);
  }
  return files;
}
