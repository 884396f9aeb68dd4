/** The panels of a column over time: what each one draws, and its value at a time. */
import type { Style } from "../pipelines/charts/style.ts";
import type { Column, Line } from "./lines.ts";
import { pointAt, type Points } from "./points.ts";
import { ROUTER_STYLE } from "./router.ts";

export interface Curve {
  readonly name: string;
  readonly style: Style;
  readonly points: Points;
}

/** `weight` is a panel's height against the others', and `digits` the decimals of its values. */
export const PANELS = {
  rate: { title: "Delivered rate", unit: "Mbit/s", digits: 1, weight: 1 },
  delay: { title: "Queuing delay", unit: "ms", digits: 0, weight: 0.9 },
  window: { title: "Window", unit: "packets", digits: 0, weight: 0.6 },
  target: { title: "Target and sent rate", unit: "Mbit/s", digits: 1, weight: 1.15 },
  accelerates: { title: "Share of accelerates", unit: "%", digits: 0, weight: 0.6 },
} as const;
export type PanelKind = keyof typeof PANELS;

export interface Panel {
  readonly kind: PanelKind;
  readonly curves: readonly Curve[];
  /** It is drawn as an area behind the curves. */
  readonly capacity?: Curve;
}

export const CAPACITY_STYLE: Style = { color: "#e3e8ed" };

export function panelsOf(column: Column): Panel[] {
  const { lines, router } = column;
  const capacity = { name: "Capacity", style: CAPACITY_STYLE, points: column.capacity };
  const curvesOf = (kind: PanelKind & keyof Line): Curve[] =>
    lines.map(({ name, style, [kind]: points }) => ({ name, style, points }));
  const ofFlows: Panel[] = [
    { kind: "rate", curves: curvesOf("rate"), capacity },
    { kind: "delay", curves: curvesOf("delay") },
    { kind: "window", curves: curvesOf("window") },
  ];
  if (!router) return ofFlows;
  const target = router.isAuthors ? "Authors' target" : "Target";
  return [...ofFlows, {
    kind: "target",
    curves: [
      { name: target, style: ROUTER_STYLE, points: router.target },
      { name: "Sent", style: router.style, points: router.sent },
    ],
    capacity,
  }, {
    kind: "accelerates",
    curves: [{ name: "Accelerates", style: ROUTER_STYLE, points: router.accelerates }],
  }];
}

/** The curves, and then the capacity. */
export function allCurves({ curves, capacity }: Panel): readonly Curve[] {
  return capacity ? [...curves, capacity] : curves;
}

export interface Reading extends Pick<Curve, "name" | "style"> {
  /** Of the point that was read. */
  readonly timeS: number;
  readonly value: number;
  readonly text: string;
}

/** The value of each curve that has one at `timeS`. */
export function readingsOf(panel: Panel, timeS: number): Reading[] {
  return allCurves(panel).flatMap(({ name, style, points }) => {
    const point = pointAt(points, timeS);
    if (!point) return [];
    const isSmall = point.value > 0 && point.value < 1;
    const text = point.value.toFixed(PANELS[panel.kind].digits + (isSmall ? 1 : 0));
    return [{ name, style, ...point, text }];
  });
}
