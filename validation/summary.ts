/** The tables of docs/validation.md. Each stands between `<!-- validate: NAME -->` and its end. */
import { type Table, toMarkdown } from "../pipelines/tables/tables.ts";
import type { Comparison } from "./compare.ts";
import { recordingOf, scenarioOf } from "./setup.ts";
import { tallies } from "./text.ts";

/** A row is of the first kind that fits it. */
const KINDS: Readonly<Record<string, (row: Comparison) => unknown>> = {
  "Wi-Fi": ({ table }) => table === "wifi",
  "Paths": ({ table }) => table === "paths",
  "Transfer": ({ setup }) => setup.bytes,
  "Several flows": ({ setup }) => setup.flows.includes("+"),
  "Reordering": ({ setup }) => setup.reorder,
  "Loss": ({ setup }) => Number(setup.loss) > 0,
  "AQM": ({ setup }) => /codel|pie|step|dualpi2/.test(setup.queue),
  "Recording": ({ setup }) => recordingOf(setup),
  "Fixed or steps": () => true,
};

function bySchemeAndKind(rows: readonly Comparison[]): Table {
  const kinds = Object.keys(KINDS);
  const schemeOf = ({ setup }: Comparison): string =>
    /^[\w-]+/.exec(setup.flows)![0].replace(/-(codel|pie)$/, "");
  return [...Map.groupBy(rows, schemeOf)].map(([scheme, own]) => {
    const ofKind = Map.groupBy(own, (row) => kinds.find((kind) => KINDS[kind](row)));
    const cells = kinds.toReversed().map((kind) => {
      const group = ofKind.get(kind);
      const agree = group?.filter(({ verdict }) => verdict === "agrees").length;
      return [kind, group ? `${agree}/${group.length}` : ""];
    });
    return { "Scheme": scheme, ...Object.fromEntries(cells) };
  });
}

function totals(rows: readonly Comparison[]): Table {
  return tallies(rows).map(({ rows, within, agree, of }) => ({
    "Rows": rows,
    "Band": within,
    "Agree": `${agree}/${of}`,
  }));
}

function wifiThroughput(rows: readonly Comparison[]): Table {
  const cells = rows.filter(({ table }) => table === "wifi").map(({ setup, ours, theirs }) => {
    const { flows: [{ scheme }], hops: [{ link }] } = scenarioOf(setup);
    const { mcs, contenders } = link as { mcs: number; contenders: number };
    const both = [ours, theirs.values].map((each) => each.throughput_mbps!.toFixed(1)).join(" / ");
    const column = ["Alone", "One contender", "Two contenders"][contenders];
    return { "Scheme": scheme, "MCS": String(mcs), [column]: both };
  });
  return [...Map.groupBy(cells, (cell) => cell.Scheme + cell.MCS).values()]
    .map((group) => Object.assign({}, ...group));
}

const SUMMARIES: Readonly<Record<string, (rows: readonly Comparison[]) => Table>> = {
  schemes: bySchemeAndKind,
  totals,
  wifi: wifiThroughput,
};

export function withSummaries(markdown: string, rows: readonly Comparison[]): string {
  return markdown.replace(
    /(<!-- validate: (\w+) -->\n).*?(<!-- \/validate -->)/gs,
    (_, open, name, close) => `${open}\n${toMarkdown(SUMMARIES[name](rows))}\n${close}`,
  );
}
