/** One look for every chart, and one colour and shape for each scheme. */

export interface Style {
  readonly color: string;
  /** A Vega symbol. */
  readonly shape?: string;
  readonly dash?: readonly number[];
}

export const FONT = "DejaVu Sans";
export const FONT_PX = 10;
/** Charts are this wide, axes included: at a column's 3.33 inches their text is about 6 pt. */
export const CHART_WIDTH_PX = 400;
/** Room for the labels and the title of a y axis. */
export const AXIS_PX = 50;
/** How much wider bold letters are. */
export const BOLD_SCALE = 1.13;

const STAR =
  "M0,-1.3L.31,-.42L1.24,-.4L.5,.16L.76,1.05L0,.52L-.76,1.05L-.5,.16L-1.24,-.4L-.31,-.42Z";
const SALTIRE = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z";
const BOWTIE = "M-1,-.9L1,.9L1,-.9L-1,.9Z";

/** Colours of Okabe and Ito, and of Paul Tol; no two schemes share both colour and shape. */
const NAMED: Readonly<Record<string, Style>> = {
  "ABC": { color: "#D55E00", shape: STAR },
  "PK-ABC": { color: "#661100", shape: STAR },
  "XCP": { color: "#882255", shape: "triangle-down" },
  "XCPw": { color: "#CC79A7", shape: "triangle-up" },
  "RCP": { color: "#117733", shape: "triangle-left" },
  "VCP": { color: "#6699CC", shape: "triangle-right" },
  "Cubic": { color: "#0072B2", shape: "circle" },
  "Cubic+CoDel": { color: "#56B4E9", shape: "square" },
  "Cubic+PIE": { color: "#332288", shape: "diamond" },
  "Reno": { color: "#44AA99", shape: "circle" },
  "Vegas": { color: "#999933", shape: "triangle-left" },
  "BBR": { color: "#E69F00", shape: "cross" },
  "Copa": { color: "#009E73", shape: "triangle-right" },
  "PCC": { color: "#555555", shape: SALTIRE },
  "Sprout": { color: "#44AA99", shape: BOWTIE },
  "Verus": { color: "#AA4499", shape: "square" },
  "BBRv3": { color: "#997700", shape: SALTIRE },
  "BBRv3+FQ-CoDel": { color: "#997700", shape: "diamond" },
  "Cubic+FQ-CoDel": { color: "#332288", shape: "triangle-up" },
  "DCTCP": { color: "#555555", shape: "triangle-down" },
  "TCP Prague": { color: "#117733", shape: "circle" },
  "UDP Prague": { color: "#AA4499", shape: "triangle-down" },
  "Capacity": { color: "#D4D9DE" },
  "Frontier": { color: "#777777", dash: [4, 3] },
};

/** For series that are not schemes, in order of appearance. */
const OTHERS: readonly Style[] = [
  { color: "#000000", shape: "diamond" },
  { color: "#0077BB", shape: "triangle-up" },
  { color: "#EE7733", shape: "square" },
  { color: "#009988", shape: "triangle-down" },
  { color: "#EE3377", shape: "circle" },
  { color: "#33BBEE", shape: "cross" },
  { color: "#997700", shape: SALTIRE },
];

/** The fixed style of a scheme, by its label. */
export function styleOf(label: string): Style | undefined {
  return Object.hasOwn(NAMED, label) ? NAMED[label] : undefined;
}

/** A style for each name: the given one, the scheme's, or the next spare one. */
export function stylesFor(
  names: readonly string[],
  given: Readonly<Record<string, Style>>,
): Style[] {
  let spare = 0;
  const next = (index = spare++): Style => ({
    color: OTHERS[index % OTHERS.length].color,
    shape: OTHERS[(index + Math.floor(index / OTHERS.length)) % OTHERS.length].shape,
  });
  return names.map((name) => Object.hasOwn(given, name) ? given[name] : styleOf(name) ?? next());
}

/** A slight overestimate of a text's width in the chart font, for laying out without the font. */
export function textWidthPx(text: string, fontPx = FONT_PX): number {
  const em = (char: string): number =>
    /[ijlI.,:;'|! ]/.test(char)
      ? 0.33
      : /[ftr()\-]/.test(char)
      ? 0.42
      : /[a-ln-vx-z0-9]/.test(char)
      ? 0.63
      : /[A-LN-VX-Z]/.test(char)
      ? 0.72
      : 0.95;
  return [...text].reduce((width, char) => width + em(char) * fontPx, 0);
}

/** Breaks a text into lines no wider than `widthPx`, between words where it can. */
export function wrap(text: string, widthPx: number, fontPx = FONT_PX): string[] {
  const lines = [""];
  const pieces = text.split(/(?<= )/).flatMap((word) =>
    textWidthPx(word, fontPx) > widthPx ? [...word] : [word]
  );
  for (const piece of pieces) {
    const joined = lines.at(-1) + piece;
    if (textWidthPx(joined.trimEnd(), fontPx) > widthPx) lines.push(piece);
    else lines[lines.length - 1] = joined;
  }
  return lines.map((line) => line.trimEnd());
}

export const CONFIG = {
  // A viewer without the font falls back on one that is no wider.
  font: `${FONT}, Verdana, sans-serif`,
  background: "white",
  padding: 6,
  view: { stroke: null },
  axis: {
    labelFontSize: FONT_PX,
    titleFontSize: FONT_PX,
    titleFontWeight: "normal",
    gridColor: "#ECECEC",
    domainColor: "#666666",
    tickColor: "#666666",
    tickSize: 3,
    labelLimit: 160,
  },
  legend: {
    title: null,
    orient: "bottom",
    direction: "horizontal",
    offset: 12,
    rowPadding: 3,
    columnPadding: 10,
    labelFontSize: FONT_PX,
    labelLimit: 360,
    labelOffset: 6,
    symbolLimit: 0,
    symbolSize: 44,
    symbolStrokeWidth: 1.2,
  },
  title: { fontSize: FONT_PX, subtitleFontSize: FONT_PX, subtitleColor: "#444444", offset: 4 },
  text: { fontSize: FONT_PX },
} as const;
