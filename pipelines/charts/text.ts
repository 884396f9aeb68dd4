/** The charts' font, and the room that text takes in it. */
import { fillLines } from "../tables/words.ts";

export const FONT = "DejaVu Sans";
/** All text has this size, which is 7.2 pt in print. */
export const FONT_PX = 10;
export const LINE_PX = 12;
/** How much wider bold letters are. */
export const BOLD_SCALE = 1.13;

/** A slight overestimate of a text's width in the chart font, for laying out without the font. */
export function textWidthPx(text: string, fontPx = FONT_PX): number {
  const em = (char: string): number =>
    /[ijlI.,:;'|! ]/.test(char)
      ? 0.33
      : /[ftr()\-/]/.test(char)
      ? 0.42
      : /[a-ln-vx-z0-9_]/.test(char)
      ? 0.64
      : /[A-LN-VX-Z]/.test(char)
      ? 0.73
      : 0.97;
  return [...text].reduce((width, char) => width + em(char) * fontPx, 0);
}

export function widestPx(texts: readonly string[]): number {
  return Math.max(0, ...texts.map((text) => textWidthPx(text)));
}

/** Breaks a text into lines no wider than `widthPx`, between words or at punctuation if it can. */
export function wrap(text: string, widthPx: number, fontPx = FONT_PX): string[] {
  const fits = (line: string): boolean => textWidthPx(line.trimEnd(), fontPx) <= widthPx;
  const splitIfLong = (at: RegExp) => (part: string): string[] =>
    fits(part) ? [part] : part.split(at);
  // What stands in brackets, such as a unit, stays together if it can.
  const pieces = text.split(/(?<= )(?![^(]*\))/)
    .flatMap(splitIfLong(/(?<= )/))
    .flatMap(splitIfLong(/(?<=[-._/])/))
    .flatMap(splitIfLong(/(?:)/u));
  return fillLines(pieces, fits).map((line) => line.trimEnd());
}
