/** What the views of a Vega-Lite specification share: the channels of the styles, and the data. */
import { textColor } from "./color.ts";
import type { Style } from "./style.ts";

export type Spec = Record<string, unknown>;

/** The parameter that names the highlighted series. The report sets it on a click. */
export const PICKED = "picked";

export class Paints {
  private readonly styles: ReadonlyMap<string, Style>;

  constructor(names: readonly string[], styles: readonly Style[]) {
    this.styles = new Map(names.map((name, i) => [name, styles[i]]));
  }

  styleOf(series: string): Style {
    return this.styles.get(series)!;
  }

  /** The channel that gives each series its part of its style. `color` is for text. */
  channel(name: "fill" | "stroke" | "color" | "shape" | "strokeDash"): Spec {
    const range = [...this.styles.values()].map(({ color, shape = "circle", dash = [] }) =>
      name === "color"
        ? textColor(color)
        : { fill: color, stroke: color, shape, strokeDash: dash }[name]
    );
    const scale = { domain: [...this.styles.keys()], range };
    return { [name]: { field: "series", type: "nominal", scale, legend: null } };
  }
}

/** A view of one kind of mark, which fades when another series is highlighted. */
export function unit(rows: readonly object[], mark: Spec, encoding: Spec): Spec {
  const faded = { test: `${PICKED} && ${PICKED} !== datum.series`, value: 0.15 };
  return {
    data: { values: rows },
    mark: { ...mark, aria: false },
    encoding: { opacity: { condition: faded, value: 1 }, ...encoding },
  };
}

/** Channels that take these fields as they are, in pixels or as Vega's own values. */
export function unscaled(...fields: string[]): Spec {
  const channel = (field: string): Spec =>
    field.endsWith("2") ? { field } : { field, type: "quantitative", scale: null, axis: null };
  return Object.fromEntries(fields.map((field) => [field, channel(field)]));
}

/** Vega sizes a symbol by its bounding square. These shapes fill more of it than the others do. */
const FULL_SHAPES: Readonly<Record<string, number>> = { square: 0.65, circle: 0.8 };

/** A size at which every shape has about the same weight. */
export function symbolSize(radiusPx: number, shape = "circle"): number {
  return Math.round(4 * radiusPx ** 2 * (FULL_SHAPES[shape] ?? 1));
}

export const HOLLOW_MARK = { type: "point", filled: false, size: 85, strokeWidth: 0.9 };
export const FILLED_MARK = { type: "point", filled: true, stroke: "white", strokeWidth: 0.4 };
