import { readFileSync } from "node:fs";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { FONT } from "../style.ts";
import { packageFile } from "../../host/packages.ts";
import { fontBytes } from "./fonts.ts";

/** About 360 dots an inch at a column's width. */
const ZOOM = 3;

await initWasm(readFileSync(packageFile("@resvg/resvg-wasm", "index_bg.wasm")));
const fontBuffers = [fontBytes("regular"), fontBytes("bold")];

export function toPng(svg: string): Uint8Array {
  const drawing = new Resvg(svg, {
    fitTo: { mode: "zoom", value: ZOOM },
    font: { fontBuffers, defaultFontFamily: FONT },
  });
  const image = drawing.render();
  const png = image.asPng();
  image.free();
  drawing.free();
  return png;
}
