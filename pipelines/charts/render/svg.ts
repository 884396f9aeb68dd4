/** Draws a Vega-Lite specification with headless Vega. */
import { Buffer } from "node:buffer";
import { create as openFont, type Font } from "fontkit";
import * as vega from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Spec } from "../spec.ts";
import { fontBytes } from "./fonts.ts";

interface TextItem {
  fontSize?: number;
  fontWeight?: string | number;
}

const regular = openFont(Buffer.from(fontBytes("regular"))) as Font;
const bold = openFont(Buffer.from(fontBytes("bold"))) as Font;

/** Without a canvas Vega guesses at widths, and labels collide or are cut. */
function textWidthPx(item: TextItem, text: unknown): number {
  const font = item.fontWeight === "bold" ? bold : regular;
  let units = 0;
  for (const char of String(text ?? "")) {
    units += font.glyphForCodePoint(char.codePointAt(0)!).advanceWidth;
  }
  return units / font.unitsPerEm * (item.fontSize ?? 11);
}

Object.assign(Reflect.get(vega, "textMetrics"), { width: textWidthPx });

export function viewOf(spec: Spec): vega.View {
  const compiled = compile(spec as unknown as TopLevelSpec).spec;
  return new vega.View(vega.parse(compiled), { renderer: "none" });
}

export async function toSvg(spec: Spec): Promise<string> {
  // Clip paths are numbered across drawings, which would make a file depend on those before it.
  vega.resetSVGDefIds();
  const view = viewOf(spec);
  try {
    return await view.toSVG() + "\n";
  } finally {
    view.finalize();
  }
}
