/** One colour and shape for each scheme, and how other series get theirs. */
import { colorDistance } from "./color.ts";

export interface Style {
  readonly color: string;
  /** A Vega symbol. */
  readonly shape?: string;
  readonly dash?: readonly number[];
  /** Drawn as an outline. The charts keep hollow marks for the paper's own values. */
  readonly hollow?: boolean;
}

const STAR =
  "M0,-1.2L.32,-.44L1.14,-.37L.52,.17L.71,.97L0,.55L-.71,.97L-.52,.17L-1.14,-.37L-.32,-.44Z";
const SALTIRE = "M-1,-.6L-.6,-1L0,-.4L.6,-1L1,-.6L.4,0L1,.6L.6,1L0,.4L-.6,1L-1,.6L-.4,0Z";
const BOWTIE = "M-1,-.9L1,.9L1,-.9L-1,.9Z";
const HOURGLASS = "M-.9,-1L.9,1L-.9,1L.9,-1Z";

/** Two colours that are nearer than this can be taken for each other in a thin line. */
const MIN_COLOR_DISTANCE = 0.12;

/**
 * The schemes that are compared most have the colours of Okabe and Ito, and of Paul Tol. The others
 * fill the gaps. Schemes that one figure compares also differ in shape, for print in grey.
 */
const SCHEME_STYLES: Readonly<Record<string, Style>> = {
  "ABC": { color: "#D55E00", shape: STAR },
  "PK-ABC": { color: "#661100", shape: "diamond" },
  "XCP": { color: "#882255", shape: "triangle-down" },
  "XCPw": { color: "#CC79A7", shape: "triangle-up" },
  "RCP": { color: "#117733", shape: "triangle-left" },
  "VCP": { color: "#8D88EE", shape: "triangle-right" },
  "Cubic": { color: "#0072B2", shape: "circle" },
  "Cubic+CoDel": { color: "#56B4E9", shape: "square" },
  "Cubic+PIE": { color: "#332288", shape: "diamond" },
  "Reno": { color: "#2ECCAF", shape: "circle" },
  "Vegas": { color: "#99942E", shape: "triangle-left" },
  "BBR": { color: "#E69F00", shape: "cross" },
  "Copa": { color: "#009E73", shape: "triangle-right" },
  "PCC": { color: "#555555", shape: SALTIRE },
  "Sprout": { color: "#77CC42", shape: BOWTIE },
  "Verus": { color: "#9944DD", shape: HOURGLASS },
  "BBRv3": { color: "#886600", shape: SALTIRE },
  "BBRv3+FQ-CoDel": { color: "#FF8372", shape: "diamond" },
  "Cubic+FQ-CoDel": { color: "#2244EE", shape: "triangle-left" },
  "DCTCP": { color: "#88949B", shape: "triangle-down" },
  "TCP Prague": { color: "#00482C", shape: "triangle-up" },
  "UDP Prague": { color: "#DD55EE", shape: "triangle-down" },
};
export const STYLED_SCHEMES: readonly string[] = Object.keys(SCHEME_STYLES);

/** The series of the values that the paper gives. */
export const PAPER = "Paper's value";
/** For a value that the paper gives: a hollow mark, or a dashed line. */
export const PAPER_STYLE: Style = { color: "#222222", dash: [4, 3], hollow: true };
/** For any other line that is not a measurement. */
export const REFERENCE: Style = { color: "#555555", dash: [1.5, 2.5] };
export const SHADE: Style = { color: "#E6E9ED" };

const NAMED: Readonly<Record<string, Style>> = {
  ...SCHEME_STYLES,
  "Capacity": { color: "#D4D9DE" },
  [PAPER]: PAPER_STYLE,
};

/** The first two are far from every scheme's colour. */
const SPARE_COLORS = [
  ...["#E6007E", "#000000", "#0072B2", "#009E73", "#E69F00", "#9944DD", "#56B4E9", "#661100"],
  ...Object.values(SCHEME_STYLES).map(({ color }) => color).reverse(),
];
export const SHAPES = [
  ...["circle", "square", "triangle-up", "diamond", "triangle-down", "cross", SALTIRE],
  ...["triangle-left", "triangle-right", BOWTIE, HOURGLASS],
];

/** The fixed style of a scheme, by its label. */
export function styleOf(label: string): Style | undefined {
  return Object.hasOwn(NAMED, label) ? NAMED[label] : undefined;
}

/** The first colour, of `wished` and then the spare ones, that is like none in `taken`. */
export function distinctColor(taken: readonly string[], wished: readonly string[] = []): string {
  const all = [...wished, ...SPARE_COLORS];
  const likes = all.map((color) =>
    taken.filter((other) => colorDistance(color, other) < MIN_COLOR_DISTANCE).length
  );
  return all[likes.indexOf(Math.min(...likes))];
}

/** A style for each name: the given one, the scheme's, or a spare one that is unlike the others. */
export function stylesFor(
  names: readonly string[],
  given: Readonly<Record<string, Style>>,
): Style[] {
  const fixed = names.map((name) => Object.hasOwn(given, name) ? given[name] : styleOf(name));
  const taken = fixed.flatMap((style) => style?.color ?? []);
  let spares = 0;
  return fixed.map((style) => {
    if (style) return style;
    taken.push(distinctColor(taken));
    return { color: taken.at(-1)!, shape: SHAPES[spares++ % SHAPES.length] };
  });
}
