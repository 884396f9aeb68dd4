/** Tables as TeX that fits a two-column paper. Whatever a cell holds stays text. */
import { columnsOf } from "./csv.ts";
import { sum } from "./stats.ts";
import { cellsOf, isNumeric, type Table } from "./tables.ts";
import { fillLines } from "./words.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  // After a line break, TeX would take these for an argument of the break.
  "[": "{[}",
  "*": "{*}",
  "–": "--",
  "×": "$\\times$",
  "±": "$\\pm$",
  "≥": "$\\geq$",
  "≤": "$\\leq$",
  "η": "$\\eta$",
  "δ": "$\\delta$",
  "τ": "$\\tau$",
};

/** The width of a letter in Computer Modern, as a share of the font's size. Times is narrower. */
const LETTER_WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[il.,:;'!]/, 0.28],
  [/[ fj-]/, 0.34],
  [/[rstI()]/, 0.4],
  [/[a-eg-hknopquvxyz0-9–/_]/, 0.53],
  [/[A-LN-VX-Z+=±]/, 0.76],
];
const COLUMN_GAP_PT = 8;
/** What is tried, in order. A size is that in a 10 pt document, and its letters' width is `scale`. */
const FITS = [
  { widthPt: 240, size: "small", scale: 9.25 },
  { widthPt: 240, size: "footnotesize", scale: 8.5 },
  { widthPt: 504, size: "small", scale: 9.25 },
  { widthPt: 504, size: "footnotesize", scale: 8.5 },
] as const;
const MAX_HEADING_LINES = 3;

function escapeTex(text: string): string {
  return text.replace(
    /./gsu,
    (char) => ESCAPES[char] ?? ("#$%&_{}".includes(char) ? `\\${char}` : char),
  );
}

function widthEm(text: string): number {
  return sum([...text].map((char) => LETTER_WIDTHS.find(([kind]) => kind.test(char))?.[1] ?? 1));
}

/** Each with the space after it. A slash stays with the word that follows. */
function wordsOf(text: string): string[] {
  return text.split(/(?<=[^/] )/);
}

/** Breaks a text between words, and within a word that is itself too long. */
function linesOf(text: string, maxEm: number): string[] {
  const fits = (line: string): boolean => widthEm(line.trim()) <= maxEm;
  const pieces = wordsOf(text).flatMap((word) => fits(word) ? word : [...word]);
  return fillLines(pieces, fits).map((line) => line.trim());
}

/** The width of its cells, or more if its heading would otherwise take too many lines. */
function columnEm([heading, ...cells]: readonly string[]): number {
  let em = Math.max(...[...cells, ...wordsOf(heading)].map((text) => widthEm(text.trim())));
  while (linesOf(heading, em).length > MAX_HEADING_LINES) em += 0.5;
  return em;
}

/**
 * A `tabular` for the booktabs package. `notes` go above it as comments, and `warnings` are printed
 * under it. It is one column wide if it can be, and otherwise two.
 */
export function toTex(table: Table, notes: readonly string[], warnings: readonly string[]): string {
  const [heading, ...rows] = cellsOf(table);
  const sides = columnsOf(table).map((column) => isNumeric(table, column) ? "r" : "l");
  const ems = heading.map((_, i) => columnEm([heading, ...rows].map((row) => row[i])));
  const roomEm = ({ widthPt, scale }: typeof FITS[number]): number =>
    (widthPt - COLUMN_GAP_PT * (ems.length - 1)) / scale;
  const fit = FITS.find((each) => sum(ems) <= roomEm(each)) ?? FITS.at(-1)!;
  // If it still does not fit, a name is very long. That column's cells take several lines.
  ems[ems.indexOf(Math.max(...ems))] -= Math.max(0, sum(ems) - roomEm(fit));
  const stacked = (text: string, maxEm: number, side: string): string => {
    const lines = linesOf(text, maxEm).map(escapeTex);
    if (lines.length === 1) return lines[0];
    return `\\begin{tabular}[b]{@{}${side}@{}}${lines.join("\\\\")}\\end{tabular}`;
  };
  const line = (cells: readonly string[]): string =>
    `${cells.map((cell, i) => stacked(cell, ems[i], sides[i])).join(" & ")} \\\\`;
  const place = fit.widthPt === FITS[0].widthPt
    ? "one column: use table"
    : "two columns: use table*";
  return [
    ...notes.map((note) => `% ${escapeTex(note.replace(/\p{Cc}/gu, " "))}`),
    `% It fits ${place}`,
    `{\\${fit.size}\\setlength{\\tabcolsep}{${COLUMN_GAP_PT / 2}pt}%`,
    `\\begin{tabular}{@{}${sides.join("")}@{}}`,
    "\\toprule",
    line(heading),
    "\\midrule",
    ...rows.map(line),
    "\\bottomrule",
    ...warnings.map((text) =>
      `\\addlinespace[2pt]\\multicolumn{${sides.length}}{@{}l@{}}{${
        stacked(text, roomEm(fit), "l")
      }} \\\\`
    ),
    "\\end{tabular}}\n",
  ].join("\n");
}
