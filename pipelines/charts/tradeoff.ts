/** Scatters of utilization or throughput against delay, with the frontier of the rivals. */
import { frontier, type Tradeoff } from "../claims/frontier.ts";
import { fittedDomain } from "./axes.ts";
import type { Axis, Layer, Panel, Point } from "./chart.ts";
import type { Style } from "./style.ts";

export const UTILIZATION_AXIS: Axis = { title: "Utilization (%)", domain: [0, 112], ceiling: 100 };
export const FITTED_UTILIZATION_AXIS: Axis = {
  ...UTILIZATION_AXIS,
  domain: undefined,
  fitted: true,
};
export const DELAY_AXIS: Axis = { title: "p95 packet delay (ms, log scale)", log: true };
/** For a scheme beside competitors, whose flows are left out. */
export const OWN_AXES: { readonly x: Axis; readonly y: Axis } = {
  x: { title: "Own p95 packet delay (ms, log scale)", log: true },
  y: { title: "Own throughput (Mbit/s)" },
};
export const FRONTIER_STYLE: Style = { color: "#777777", dash: [4, 3] };

/** The scheme that the figures are about. Its marks are larger, and lie on top. */
const FOCUS = "ABC";
const FRONTIER_STEPS = 8;
/** How far from the focus a mark can be and still crowd it: a factor of delay, and a gain. */
const NEAR = { delayFactor: 1.3, gain: 30 };

export const MAGNIFIED = "Magnified below";
export const MAGNIFIED_STYLE: Style = { color: "#444444", hollow: true };

export type TradeoffPoint = Tradeoff & Partial<Pick<Point, "series" | "low" | "high">>;

export interface TradeoffOptions {
  readonly title?: string;
  readonly points: readonly TradeoffPoint[];
  /** The schemes whose frontier is drawn, and its name in the legend. */
  readonly frontier?: { readonly name: string; readonly rivals: readonly Tradeoff[] };
  readonly x?: Axis;
  readonly y?: Axis;
  readonly heightPx?: number;
}

/** The dashed line, and the shaded region that the rivals reach. */
function frontierLayers({ name, rivals }: NonNullable<TradeoffOptions["frontier"]>): Layer[] {
  const corners = frontier(rivals.filter(({ gain, delayMs }) => Number.isFinite(gain + delayMs)));
  if (corners.length === 0) return [];
  // The verdict takes the frontier as straight between points, which on a log axis is a curve.
  const curve = corners.slice(1).flatMap((to, i) =>
    Array.from({ length: FRONTIER_STEPS }, (_, step) => {
      const between = (field: "delayMs" | "gain"): number =>
        corners[i][field] + step / FRONTIER_STEPS * (to[field] - corners[i][field]);
      return { series: name, x: between("delayMs"), y: between("gain") };
    })
  );
  const { delayMs, gain } = corners.at(-1)!;
  const points = [...curve, ...[1, 20].map((far) => ({ series: name, x: far * delayMs, y: gain }))];
  return [
    { kind: "area", points, weight: "faint", backdrop: true, unlisted: true },
    { kind: "line", points, backdrop: true },
  ];
}

function markLayers(points: readonly TradeoffPoint[], kind: "points" | "labelled"): Layer[] {
  const marks = points.map(({ label, series = label, delayMs, gain, low, high }): Point => (
    {
      series,
      x: delayMs,
      y: gain,
      low,
      high,
      ...(series !== label && { about: label, text: label }),
    }
  ));
  return [
    { kind, points: marks.filter(({ series }) => series !== FOCUS) },
    { kind, points: marks.filter(({ series }) => series === FOCUS), weight: "bold" },
  ];
}

/** Each point has its name beside it. */
export function tradeoffPanel(options: TradeoffOptions): Panel {
  const { title, points, frontier, x = DELAY_AXIS, y = UTILIZATION_AXIS, heightPx = 180 } = options;
  const layers = [...frontier ? frontierLayers(frontier) : [], ...markLayers(points, "labelled")];
  return { title, x, y, heightPx, layers };
}

/** Those of the points that crowd the focus, itself included. */
export function nearFocus(points: readonly TradeoffPoint[]): TradeoffPoint[] {
  const focus = points.find(({ label }) => label === FOCUS);
  return points.filter(({ delayMs, gain }) =>
    focus && Math.abs(Math.log(delayMs / focus.delayMs)) < Math.log(NEAR.delayFactor) &&
    Math.abs(gain - focus.gain) < NEAR.gain
  );
}

/** The whole scatter with a frame around `near`, and under it that frame on linear axes. */
export function magnifiedStack(options: TradeoffOptions, near: readonly TradeoffPoint[]): Panel[] {
  const delays = fittedDomain(near.map(({ delayMs }) => delayMs), 0.4);
  const gains = fittedDomain(near.map(({ gain }) => gain), 0.15);
  const isFramed = ({ delayMs, gain }: Tradeoff): boolean =>
    delayMs >= delays[0] && delayMs <= delays[1] && gain >= gains[0] && gain <= gains[1];
  const framed = options.points.filter(isFramed);
  const crowd = framed.filter(({ label }) => label !== FOCUS);
  const whole = tradeoffPanel({
    ...options,
    points: options.points.filter((point) => !crowd.includes(point)),
  });
  const box = { series: MAGNIFIED, x: delays[0], x2: delays[1], y: gains[0], y2: gains[1] };
  return [
    {
      ...whole,
      layers: [
        ...whole.layers,
        { kind: "boxes", points: [box], backdrop: true },
        { ...markLayers(crowd, "points")[0], weight: "faint" },
      ],
    },
    tradeoffPanel({
      points: framed,
      frontier: options.frontier,
      x: { title: whole.x.title.replace(", log scale", ""), domain: delays },
      y: { ...whole.y, domain: gains },
      heightPx: 125,
    }),
  ];
}
