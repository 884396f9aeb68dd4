import type { Params } from "../../core/input/params.ts";
import { traceLink } from "../../core/scenario/path.ts";
import type { HopSpec, Scenario } from "../../core/scenario/scenario.ts";
import type { Panel } from "../charts/chart.ts";
import { barPanel } from "../charts/kinds.ts";
import { styleOf } from "../charts/style.ts";
import { configOf } from "../run/configs.ts";
import { listed } from "../tables/words.ts";
import { defineFigure } from "./figure.ts";
import { DEFAULT_PATH, OUR_DOWNLINK, schemeRun } from "./setups/cellular.ts";
import { rangeOf } from "./setups/phrases.ts";

/** Half of the slower is still more than an LTE link's mean. */
const WIRED_MBPS = [24, 96];
const ABC = configOf("abc");
const [BEFORE, AFTER, AT_ROUTER] = ["before ABC's router", "after ABC's router", "at the LTE link"];
const [ALONE, BESIDE] = ["Alone", "With Cubic"];

type Queues = Readonly<Record<string, HopSpec["queue"]>>;

/** PIE has DualPI2's target of 15 ms, and pays no heed to ECT(1). */
const WIRED_QUEUES: Queues = {
  "PIE": { id: "pie", params: { variant: "linux" } },
  "DualPI2": { id: "dualpi2" },
};
const wiredName = (queue: string, mbps: number): string => `${queue}, ${mbps} Mbit/s`;
const WIRED_HOPS: Readonly<Record<string, HopSpec>> = Object.fromEntries(
  WIRED_MBPS.flatMap((mbps) =>
    Object.entries(WIRED_QUEUES)
      .map(([name, queue]) => [wiredName(name, mbps), { link: { kind: "fixed", mbps }, queue }])
  ),
);

const abcRouter = (params: Params): HopSpec["queue"] => ({ id: "abc", params });
const TRUSTING = "ABC, trusting ECT(1)";
const ROUTERS: Queues = {
  "DualPI2, 10 ms step": { id: "dualpi2", params: { stepMs: 10 } },
  "ABC, knowing its flows": abcRouter({}),
  [TRUSTING]: abcRouter({ trustsEct1: true }),
  "ABC, braking with CE": abcRouter({ trustsEct1: true, encoding: "proxied" }),
};

type Case = { scheme: string; place: string; queue: string; company: string };
type Ect1Row = Case & {
  throughput_mbps: number;
  goodput_mbps: number;
  p95_queue_ms: number;
  cubic_goodput_mbps: number | null;
};

/** `path` with a wired hop beside its LTE one. Cubic crosses only the wired hop. */
function withWiredHop(path: Scenario, { place, queue, company }: Case): Scenario {
  const wired = WIRED_HOPS[queue];
  const hops = place === BEFORE ? [wired, ...path.hops] : [...path.hops, wired];
  const cubic = company === BESIDE ? [{ scheme: "cubic", route: [hops.indexOf(wired)] }] : [];
  return { ...path, hops, flows: [...path.flows, ...cubic] };
}

const PLOTTED = [
  { column: "goodput_mbps", title: "Goodput (Mbit/s)", digits: 1 },
  { column: "p95_queue_ms", title: "p95 queuing delay (ms)", digits: 0 },
] as const;

const wiredSeries = (queue: string): string => `ABC through ${queue}`;

function panels(
  rows: Ect1Row[],
  title: string,
  barOf: (row: Ect1Row) => { series: string; name: string },
): Panel[] {
  return PLOTTED.map(({ column, title: axis, digits }, index) => {
    const bars = rows.map((row) => ({ ...barOf(row), about: row.scheme, value: row[column] }));
    return { ...barPanel(bars, { title: axis }, digits), title: index === 0 ? title : undefined };
  });
}

function wiredBar({ queue, place, company }: Ect1Row): { series: string; name: string } {
  const [discipline, rate] = queue.split(", ");
  const beside = company === BESIDE ? ", with Cubic" : "";
  return {
    series: wiredSeries(discipline),
    name: `${rate} ${place === BEFORE ? "first" : "last"}${beside}`,
  };
}

export const ect1 = defineFigure({
  id: "ect1",
  title: "ABC and L4S both claim ECT(1)",
  caption: "In (a) an ABC flow crosses its router on an LTE link, and a wired hop first or last. " +
    "It is alone, or beside a Cubic flow that crosses only the wired hop. DualPI2, with " +
    "Linux's defaults, takes accelerates for L4S packets; PIE aims at the same 15 ms and does " +
    "not. In (b) a Prague flow meets an ABC router that knows its own flows, takes all ECT(1) " +
    `for ABC's, or does that and brakes with CE as behind a proxy. ${DEFAULT_PATH}`,
  ours: [
    OUR_DOWNLINK,
    `The wired hop has ${
      WIRED_MBPS.join(" or ")
    } Mbit/s; the second was added once the first's result was known`,
  ],
  runs: ({ downlink }) => {
    const link = traceLink(downlink);
    const abcRuns = [BEFORE, AFTER].flatMap((place) =>
      [ALONE, BESIDE].flatMap((company) =>
        Object.keys(WIRED_HOPS).map((queue) => {
          const { scheme, scenario } = schemeRun(ABC, { link });
          const labels = { scheme, place, queue, company };
          return { ...labels, scenario: withWiredHop(scenario, labels) };
        })
      )
    );
    const pragueRuns = ["prague", "udp-prague"].flatMap((id) =>
      Object.keys(ROUTERS).map((queue) => {
        const { scheme, scenario: path } = schemeRun(configOf(id), { link });
        const scenario = { ...path, hops: [{ ...path.hops[0], queue: ROUTERS[queue] }] };
        return { scheme, place: AT_ROUTER, queue, company: ALONE, scenario };
      })
    );
    return [...abcRuns, ...pragueRuns];
  },
  rows: (runs): Ect1Row[] =>
    runs.map(({ scheme, place, queue, company, result: { flows: [own, cubic] } }) => ({
      scheme,
      queue,
      place,
      company,
      throughput_mbps: own.throughputMbps,
      goodput_mbps: own.goodputMbps,
      p95_queue_ms: own.p95QueueMs,
      cubic_goodput_mbps: cubic?.goodputMbps ?? null,
    })),
  chart: (rows) => {
    const atRouter = rows.filter((row) => row.place === AT_ROUTER);
    const wired = rows.filter((row) => row.place !== AT_ROUTER)
      .sort((a, b) => a.company.localeCompare(b.company));
    return {
      width: "page",
      lettered: true,
      legendPerRow: true,
      rows: [
        panels(wired, "An ABC flow crosses a wired hop", wiredBar),
        panels(
          atRouter,
          "A Prague flow meets each router",
          (row) => ({ series: row.scheme, name: row.queue }),
        ),
      ],
      styles: {
        [wiredSeries("PIE")]: { color: "#B5BBC2" },
        [wiredSeries("DualPI2")]: styleOf("ABC")!,
      },
    };
  },
  table: (rows) =>
    rows.map((row) => ({
      "Flow": row.scheme,
      "Queue": row.place === AT_ROUTER ? row.queue : `${row.queue}, ${row.place}`,
      "Goodput (Mbit/s)": row.goodput_mbps.toFixed(2),
      "p95 queuing (ms)": row.p95_queue_ms.toFixed(0),
      "Cubic beside it (Mbit/s)": row.cubic_goodput_mbps?.toFixed(1) ?? "–",
    })),
  answer: (rows) => {
    const goodput = (place: string, queue: string): number =>
      rows.find((row) => row.place === place && row.queue === queue && row.company === BESIDE)!
        .goodput_mbps;
    const kept = WIRED_MBPS.map((mbps, index) => {
      const shares = [BEFORE, AFTER].map((place) =>
        goodput(place, wiredName("DualPI2", mbps)) / goodput(place, wiredName("PIE", mbps))
      );
      const percent = rangeOf(shares.map((share) => 100 * share));
      return `${percent}% ${index === 0 ? "of its goodput " : ""}at ${mbps} Mbit/s`;
    });
    const [own, , trusting] = rows.filter((row) => row.place === AT_ROUTER);
    return `The two clash over ECT(1). Where L4S's queue replaces PIE on a hop shared with Cubic, ` +
      `ABC keeps ${listed(kept)}. An ABC router takes ${own.scheme}'s p95 queuing ` +
      `delay from ${own.p95_queue_ms.toFixed(0)} to ${trusting.p95_queue_ms.toFixed(0)} ms.`;
  },
});
