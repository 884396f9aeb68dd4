import { readFileSync } from "node:fs";
import { packageFile } from "../../host/packages.ts";

export type Weight = "regular" | "bold";

const FILES = { regular: "DejaVuSans.ttf", bold: "DejaVuSans-Bold.ttf" };

/** The TrueType file of the chart font. */
export function fontBytes(weight: Weight): Uint8Array {
  return readFileSync(packageFile("dejavu-fonts-ttf/package.json", `ttf/${FILES[weight]}`));
}
