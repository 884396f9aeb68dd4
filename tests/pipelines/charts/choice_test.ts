import assert from "node:assert/strict";
import { parseLabel, parseSelector, viewOf } from "../../../pipelines/charts/choice.ts";
import { barPanel, horizontalRule } from "../../../pipelines/charts/kinds.ts";
import { styleOf } from "../../../pipelines/charts/style.ts";
import { viewed } from "../../../pipelines/charts/view.ts";
import { configOf } from "../../../pipelines/run/configs.ts";

const MINE = { id: "mine", label: "Mine" };
const CONFIGS = [
  ...["abc", "cubic", "cubic-codel", MINE].map((scheme) => configOf(scheme)),
  ...[50, 100].map((deltaMs) => configOf("abc", { eta: 0.9, deltaMs })),
];
const place = { where: "--flag", folder: "/here" };
const view = ({ only, labels = [] }) =>
  viewOf(
    {
      only: only?.map((text) => parseSelector(text, place)),
      labels: labels.map((text) => parseLabel(text, place)),
    },
    CONFIGS,
    [{ path: "/here/mine.ts", scheme: MINE }],
  );
const kept = (...only) => CONFIGS.map((c) => c.label).filter((l) => !view({ only }).hidden.has(l));
const names = (...labels) => CONFIGS.map(({ label }) => view({ labels }).names.get(label));

Deno.test("--only takes an id, parameters, a file or a label", () => {
  const cautious = ["ABC (eta=0.9, deltaMs=50)", "ABC (eta=0.9, deltaMs=100)"];
  assert.deepEqual(kept("abc"), ["ABC", ...cautious]);
  assert.deepEqual(kept("abc:eta=.90"), cautious);
  assert.deepEqual(kept("abc:eta=0.98"), ["ABC"], "a default counts as a value");
  assert.deepEqual(kept("cubic", "./mine.ts"), ["Cubic", "Mine"]);
  assert.deepEqual(kept("cubic+codel"), ["Cubic+CoDel"]);
});

Deno.test("--label keeps what tells a scheme's settings apart", () => {
  assert.deepEqual(names("abc=Ours", "mine.ts=a=b: c").slice(0, 5), [
    ...["Ours", "Cubic", "Cubic+CoDel", "a=b: c"],
    "Ours (eta=0.9, deltaMs=50)",
  ]);
  assert.deepEqual(names("abc:eta=0.9=Low").slice(4), ["Low (deltaMs=50)", "Low (deltaMs=100)"]);
  assert.equal(names("abc:deltaMs=50=Quick")[4], "Quick");
});

Deno.test("a choice that names nothing, or makes two schemes one, is refused", () => {
  for (
    const [choice, message] of [
      [{ only: ["cubik"] }, /^--flag: unknown scheme .*"cubik"; the nearest is "cubic"/],
      [{ only: ["abc:eta=0.5"] }, /no scheme here has the parameters of abc:eta=0.5/],
      [{ only: ["../mine.ts"] }, /unknown scheme/],
      [{ labels: ["abc"] }, /write ID=TEXT/],
      [{ labels: ["abc= "] }, /must be one line/],
      [{ labels: ["abc=a\nb"] }, /must be one line/],
      [{ labels: ["mine=Cubic"] }, /Cubic and Mine would both be called "Cubic"/],
    ]
  ) assert.throws(() => view(choice), { name: "InputError", message });
});

Deno.test("a renamed scheme keeps its look, and a hidden one takes the paper's mark with it", () => {
  const bars = ["Cubic", "Cubic+CoDel", "ABC"].map((series) => ({ series, value: 1, paper: 2 }));
  const panel = barPanel(bars, { title: "Over Cubic's, or Cubic+PIE's" });
  const alone = { ...panel, layers: [horizontalRule("ABC", 1)] };
  const { rows: [cells], styles } = viewed({ rows: [[panel, alone]] }, {
    ...view({ only: ["cubic", "cubic-codel"], labels: ["cubic=$& (x)"] }),
    styles: {},
  });
  assert.equal(cells.length, 1);
  const [[{ x, layers }]] = cells;
  assert.equal(x.title, "Over $& (x)'s, or Cubic+PIE's");
  for (const { points } of layers) {
    assert.deepEqual(points.map((p) => p.y), ["$& (x)", "Cubic+CoDel"]);
  }
  assert.deepEqual(styles["$& (x)"], styleOf("Cubic"));
});

Deno.test("a scheme cannot take the name of another series", () => {
  const rows = [[barPanel([{ series: "ABC", value: 1, paper: 2 }], { title: "" })]];
  const renaming = { ...view({ labels: ["abc=Paper's value"] }), styles: {} };
  assert.throws(() => viewed({ rows }, renaming), /already has a series called "Paper's value"/);
});
