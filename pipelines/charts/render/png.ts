import { readFileSync } from "node:fs";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { FONT } from "../text.ts";
import { packageFile } from "../../host/packages.ts";
import { fontBytes } from "./fonts.ts";

/** 300 dots an inch, at the size of the PDF. */
const ZOOM = 3;
/** A chart of very many panels gets fewer dots, so that it fits in memory and viewers open it. */
const MAX_PIXELS = 20e6;

await initWasm(readFileSync(packageFile("@resvg/resvg-wasm", "index_bg.wasm")));
const fontBuffers = [fontBytes("regular"), fontBytes("bold")];

export function toPng(svg: string): Uint8Array {
  const [, width, height] = /<svg [^>]*?width="([\d.]+)" height="([\d.]+)"/.exec(svg) ?? [0, 1, 1];
  const zoom = Math.min(ZOOM, Math.sqrt(MAX_PIXELS / (Number(width) * Number(height))));
  const drawing = new Resvg(svg, {
    fitTo: { mode: "zoom", value: zoom },
    font: { fontBuffers, defaultFontFamily: FONT },
  });
  const image = drawing.render();
  const png = image.asPng();
  image.free();
  drawing.free();
  return png;
}
