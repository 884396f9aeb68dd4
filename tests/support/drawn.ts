/** What Vega really draws for a specification, measured with the real font. */
import { viewOf } from "../../pipelines/charts/render/svg.ts";
import { draw } from "../../pipelines/figures/draw.ts";
import { FIGURES } from "../../pipelines/figures/index.ts";
import { rowsFrom } from "../../pipelines/figures/stored.ts";
import { goldenPath } from "../../pipelines/goldens/files.ts";

export const figureOf = (id) => FIGURES.find((figure) => figure.id === id);
export const goldenRows = (set, id) => rowsFrom(Deno.readTextFileSync(goldenPath(set, id)));

/** A figure's specification, from its committed rows. */
export function goldenSpec(set, id) {
  const item = { figure: figureOf(id), exactRows: goldenRows(set, id), runs: [] };
  const heading = { title: id, notes: [] };
  return draw({ ...item, heading }, { choice: {}, added: [], userSchemes: [] }).spec;
}

/** Every visible item, with its box and its centre in the chart's own pixels. */
export async function itemsOf(spec) {
  const view = await viewOf(spec).runAsync();
  const items = [];
  const visit = (mark, panel, left, top) => {
    for (const item of mark.items) {
      if (mark.marktype === "group") {
        const own = mark.role === "scope" && !mark.name.endsWith("pathgroup") ? item : panel;
        for (const child of item.items) {
          visit(child, own, left + (item.x ?? 0), top + (item.y ?? 0));
        }
      } else if (item.opacity !== 0 && !item.bounds.empty()) {
        const { x1, x2, y1, y2 } = item.bounds;
        items.push({
          ...item,
          type: mark.marktype,
          role: mark.role,
          panel,
          series: item.datum?.series,
          x: left + item.x,
          y: top + item.y,
          box: { x1: left + x1, x2: left + x2, y1: top + y1, y2: top + y2 },
        });
      }
    }
  };
  visit(view.scenegraph().root, undefined, 0, 0);
  view.finalize();
  return items;
}

export const ofType = (items, type) => items.filter((item) => item.type === type);
export const textsOf = (items) => ofType(items, "text").map(({ text }) => [text].flat().join(" "));

/** The box of a text includes some white space above and below its letters. */
export function overlap({ box: a }, { box: b }) {
  return Math.min(a.x2, b.x2) - Math.max(a.x1, b.x1) > 0.5 &&
    Math.min(a.y2, b.y2) - Math.max(a.y1, b.y1) > 1;
}

/** Each text that overlaps another, or covers the mark of another series. */
export function collisions(items) {
  const texts = ofType(items, "text").filter(({ text }) => String(text ?? "") !== "");
  return texts.flatMap((text, i) =>
    [...texts.slice(0, i), ...ofType(items, "symbol").filter((mark) => mark.series !== text.series)]
      .filter((other) => overlap(text, other))
      .map((other) => `"${text.text}" covers ${other.text ?? `the mark of ${other.series}`}`)
  );
}

/** The points of each layer that a specification's views draw. */
export function pointsOf(spec) {
  const views = (view) =>
    view.mark ? [view] : (view.layer ?? view.vconcat ?? view.hconcat).flatMap(views);
  return views(spec).flatMap(({ data, mark }) =>
    spec.datasets[data.name].map((point) => ({ ...point, type: mark.type }))
  );
}
