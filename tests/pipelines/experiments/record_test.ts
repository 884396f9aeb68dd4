/** What `sim` records for its files, and the CSV file that it writes in parts. */
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pathScenario } from "../../../core/scenario/path.ts";
import { simulate } from "../../../core/simulate.ts";
import { giveSeries, recordingsOf } from "../../../pipelines/experiments/record.ts";
import { seriesRows } from "../../../pipelines/experiments/results/series.ts";
import { writeSeries } from "../../../pipelines/experiments/results/series_file.ts";
import { roundedRow, toCsv } from "../../../pipelines/tables/csv.ts";
import { scratch } from "../../support/cli.ts";
import { fixed } from "../../support/runs.ts";

const pathOf = (fields) => ({ scheme: "cubic", link: fixed(3), rttMs: 100, ...fields });
const runOf = (fields) => ({
  base: pathOf(fields),
  seed: 1,
  repeat: 0,
  setup: { link: { name: "a" }, values: {} },
});

/** Its probe appears after a second, under a name that needs quotes. */
const late = {
  id: "late",
  controller: () => ({
    cwndPackets: 10,
    onAck({ nowUs }) {
      this.nowUs = nowUs;
    },
    probe() {
      return this.nowUs > 1e6 ? { "a,b": this.nowUs / 7 } : {};
    },
  }),
};

Deno.test("series that are written in parts give the bytes of whole ones, whenever a probe appears", () => {
  const options = { schemes: [late] };
  const flowLabels = ["=first", "late"];
  const runs = ["cubic", "abc", "dctcp"].map((scheme) => {
    const against = [{ scheme: "late", startS: 0.5 }];
    const scenario = pathScenario(pathOf({ scheme, against, durationS: 2.01, binMs: 30 }));
    const give = (take) => simulate(scenario, { ...options, seriesParts: { bins: 7, take } });
    return { scheme, trace: "a, b", flowLabels, scenario, give };
  });
  const rows = runs.flatMap(({ scheme, trace, scenario }) =>
    seriesRows(simulate(scenario, options), flowLabels)
      .map((row) => ({ scheme, trace, ...roundedRow(row), time_s: row.time_s }))
  );
  const folder = scratch();
  writeSeries(`${folder}/sim.csv`, runs);
  assert.equal(Deno.readTextFileSync(`${folder}/sim.csv`), toCsv(rows));
  assert.deepEqual(readdirSync(folder), ["sim.csv"]);
});

Deno.test("a run that fails while its series are written leaves the earlier file, and no other", () => {
  const folder = scratch({ "sim.csv": "earlier" });
  const give = () => assert.fail("broken");
  assert.throws(() => writeSeries(`${folder}/sim.csv`, [{ flowLabels: [], give }]), /broken/);
  assert.deepEqual(readdirSync(folder), ["sim.csv"]);
  assert.equal(Deno.readTextFileSync(`${folder}/sim.csv`), "earlier");
});

Deno.test("long series do not come with the results, and a plot gets bins that it can draw", () => {
  const record = (fields, wanted) => [...recordingsOf([runOf(fields)], wanted).values()][0].record;
  assert.deepEqual(record({ durationS: 10 }, { series: true, plot: true, binMs: 1 }), { binMs: 1 });
  assert.equal(record({ durationS: 1400 }, { series: true, binMs: 1 }), undefined);
  // 1.4 million bins are 28 times what a chart takes.
  assert.deepEqual(record({ durationS: 1400 }, { plot: true, binMs: 1 }), {
    binMs: 28,
    maxFlows: 8,
  });
  assert.deepEqual(record({ durationS: 140, flows: 10_000 }, { plot: true }), {
    binMs: 500,
    maxFlows: 8,
  });
  assert.throws(() => record({ durationS: 9000 }, { series: true, binMs: 1 }), /--bin: gives more/);
});

Deno.test("the plot's series do not stand in for the file's, which come in parts", () => {
  const run = runOf({ durationS: 0.6, flows: 100 });
  for (const record of [{ binMs: 1, maxFlows: 8 }, { binMs: 100 }]) {
    const result = simulate({ ...pathScenario(run.base), record });
    assert.equal(result.series.flows.length, record.maxFlows ?? 100);
    const parts = [];
    giveSeries(
      { run, result, binMs: 1 },
      {},
      ({ flows, queueMs }) => parts.push([flows.length, queueMs.length]),
    );
    assert.deepEqual(parts, [[100, 500], [100, 100]]);
  }
});
