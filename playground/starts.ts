/** The starting points: experiments that are set up, with what to try. */
import { lookUp } from "../core/input/errors.ts";
import type { SettingName } from "../pipelines/experiments/settings/table.ts";

/** A setting, or a parameter of every flow of a scheme. */
export type Knob = SettingName | {
  readonly scheme: string;
  readonly param: string;
  readonly label: string;
};

export interface Start {
  /** That of the report's figure, if it shows one. */
  readonly id: string;
  readonly name: string;
  /** What it shows, and what to try. */
  readonly shows: string;
  readonly tryThis: string;
  readonly state: Partial<Record<SettingName | "from" | "span" | "hide", string>>;
  /** The controls that stand beside the text. */
  readonly knobs: readonly Knob[];
  /** Further figures of the report that lead here. */
  readonly alsoFor?: readonly string[];
}

/** Stands for the trace that the figures use as their uplink, in whichever set the page has. */
export const UPLINK = "uplink";

const PAPER_SCHEMES = {
  scheme: "abc,xcp,xcpw,cubic-codel,cubic-pie,copa,sprout,vegas,verus,bbr,pcc,cubic",
  hide: "1,2,4,5,6,7,8,10,11",
};
const WIFI = {
  scheme: [
    ...[20, 60, 100].map((ms) => `abc:thresholdMs=${ms}:windowMs=40`),
    "cubic",
    "cubic-codel:variant=rfc:targetMs=5",
    "cubic-pie:variant=rfc:targetMs=15:burstMs=150",
    "copa,vegas,bbr,pcc",
  ].join(","),
  rtt: "10",
  duration: "45",
  span: "10",
  hide: "1,2,5,6,7,8,9",
};
const CHANNEL = "contenders=1:contenderIdleMs=10";

const abc = (param: string, label: string): Knob => ({ scheme: "abc", param, label });
const joining = (...startsS: number[]): string =>
  startsS.map((startS) => `abc:startS=${startS}`).join(",");

const LISTED: readonly Start[] = [
  {
    id: "welcome",
    name: "ABC and two rivals",
    shows: "On a cellular link Cubic keeps the link busy but fills the queue, CoDel keeps the " +
      "queue short but leaves the link idle, and ABC gets most of both.",
    tryThis: "Shorten the RTT to 20 ms, and CoDel catches up.",
    state: { scheme: "abc,cubic,cubic-codel" },
    knobs: ["rtt"],
  },
  {
    id: "mechanism",
    name: "How ABC works",
    shows:
      "Between 117 and 118 s the link's capacity falls, and the router's target falls with it. " +
      "The router turns accelerates into brakes, and one round trip later the sender slows down.",
    tryThis: "Point at the panels to read them, and drag across them to zoom in on the marks.",
    state: { scheme: "abc", from: "116.7", span: "1.4" },
    knobs: ["rtt"],
  },
  {
    id: "fig1",
    name: "Figure 1",
    shows: "When the link's rate drops, Cubic and Verus build long queues; when it rises, " +
      "Cubic+CoDel is slow to follow.",
    tryThis: "Shrink the buffer to 30 packets: Cubic's delay falls, and its utilization with it.",
    state: { scheme: "cubic,verus,cubic-codel,abc" },
    knobs: ["buffer"],
  },
  {
    id: "fig7",
    name: "Figure 7",
    shows: "Most of the paper's twelve schemes pay for utilization with delay; the best place is " +
      "the top left.",
    tryThis: "Move ABC's delay threshold to trace its own curve, and tick a scheme in the table " +
      "to see it over time.",
    state: PAPER_SCHEMES,
    knobs: [abc("thresholdMs", "ABC's threshold (ms)")],
  },
  {
    id: "stability",
    name: "Theorem 1's δ",
    shows: "Twenty ABC flows share a steady link, and their queue settles, as Theorem 1 promises " +
      "whenever δ is above two thirds of the RTT.",
    tryThis: "Drag δ down past 67 ms to 20, and watch the queue ring.",
    state: { scheme: "abc", rate: "24", flows: "20", duration: "20", from: "10", span: "4" },
    knobs: [abc("deltaMs", "δ (ms)"), "rtt"],
  },
  {
    id: "fig3",
    name: "Fairness",
    shows:
      "Five ABC flows join 10 s apart. Additive increase, a packet in each round trip, keeps " +
      "each near a fifth of the link while all five run. Over the whole run the first gets " +
      "more, since it began alone.",
    tryThis:
      "Turn it off: marks scale all windows alike, so the first flow keeps far more than a fifth.",
    state: {
      scheme: "abc",
      rate: "24",
      against: joining(10, 20, 30, 40),
      span: "140",
    },
    knobs: [abc("additiveIncrease", "Additive increase")],
  },
  {
    id: "bbr",
    name: "BBR against Cubic",
    shows: "BBR and Cubic share one queue, and in a shallow buffer BBR, which ignores loss, " +
      "takes nearly all of the link.",
    tryThis: "Deepen the buffer to 2000 packets and Cubic takes the larger share.",
    state: { scheme: "bbr", against: "cubic", rate: "24", rtt: "40", buffer: "40", span: "140" },
    knobs: ["buffer"],
  },
  {
    id: "l4s",
    name: "ABC against L4S",
    shows: "L4S's marks can only tell TCP Prague to slow down, so its queue is short but it is " +
      "slow to take up new capacity, which ABC's accelerates announce.",
    tryThis: "Raise Prague's marking step, or shorten the RTT, and it uses more of the link.",
    state: { scheme: "abc,prague" },
    knobs: [{ scheme: "prague", param: "stepMs", label: "Prague's step (ms)" }, "rtt"],
  },
];

/** Reached from the report only. Where a figure is a mean of runs, this is one of them. */
const OF_FIGURES: readonly Start[] = [
  {
    id: "fig2",
    name: "Figure 2",
    shows: "ABC's router sets its marks by the rate at which packets leave; by the rate at which " +
      "they arrive, the queue is longer.",
    tryThis: "Change the RTT and see whether the gap stays.",
    state: { scheme: "abc,abc:feedback=enqueue" },
    knobs: ["rtt"],
  },
  {
    id: "fig8",
    alsoFor: ["fig11", "fig17", "fig21", "summary"],
    name: "Trace by trace",
    shows: "Figures 8, 17 and 21 and the summary table repeat this experiment on every trace, " +
      "and Figure 11 with several flows.",
    tryThis: "Choose another link, RTT or number of flows, and see which schemes move.",
    state: PAPER_SCHEMES,
    knobs: ["rtt", "flows"],
  },
  {
    id: "fig9",
    name: "Figure 9",
    shows: "One run of Figure 9a, on a model of Wi-Fi whose bit rate changes every two seconds.",
    tryThis: "Lengthen the RTT, or change the seed to see another run.",
    state: { ...WIFI, wifi: `1,7:clients=1:${CHANNEL}` },
    knobs: ["rtt", "seed"],
  },
  {
    id: "fig16",
    name: "Figure 16",
    shows: "One run of Figure 16, on a model of Wi-Fi whose bit rate walks at random.",
    tryThis: "Change the seed for another walk.",
    state: { ...WIFI, wifi: `brownian:${CHANNEL}` },
    knobs: ["seed"],
  },
  {
    id: "fig12",
    alsoFor: ["table1"],
    name: "Unequal RTTs",
    shows: "Two ABC flows share a link, and the one with the shorter RTT gets more of it.",
    tryThis: "Raise the first flow's RTT to the second's 100 ms.",
    state: {
      scheme: "abc",
      rate: "24",
      rtt: "20",
      against: "abc:rttMs=100",
      duration: "60",
      span: "60",
    },
    knobs: ["rtt"],
  },
  {
    id: "fig14",
    name: "Figure 14",
    shows: "BBR paces at the highest rate of its last ten round trips, so a queue builds " +
      "whenever the link slows down.",
    tryThis: "Shorten the RTT, and BBR forgets sooner.",
    state: { scheme: "bbr,abc" },
    knobs: ["rtt"],
  },
  {
    id: "fig15",
    name: "Figure 15",
    shows: "η is the share of the link's capacity at which ABC's router aims.",
    tryThis: "Lower it to 0.8: the queue gets shorter, and utilization falls.",
    state: { scheme: "abc" },
    knobs: [abc("eta", "η")],
  },
  {
    id: "fig18",
    name: "Figure 18",
    shows: "In all these schemes the router gives the sender explicit feedback on the link's " +
      "load. Figure 18 runs them on every trace.",
    tryThis: "Choose another link, or another RTT.",
    state: { scheme: "abc,xcp,xcpw,rcp,vcp", hide: "1,2" },
    knobs: ["rtt"],
  },
  {
    id: "jain",
    name: "Many flows",
    shows: "ABC flows that start together share a steady link almost equally.",
    tryThis: "Add flows, and watch Jain's index in the table.",
    state: { scheme: "abc", rate: "24", flows: "4", duration: "60", span: "60" },
    knobs: ["flows"],
  },
  {
    id: "pk-abc",
    name: "Perfect knowledge",
    shows: "PK-ABC's router knows the link's rate one round trip ahead, which shortens the queue.",
    tryThis: "Shorten the RTT, and there is less to foresee.",
    state: { scheme: "abc,pk-abc", trace: UPLINK },
    knobs: ["rtt"],
  },
  {
    id: "today",
    name: "Newer schemes",
    shows: "ABC beside schemes that have spread since the paper, on one of the figure's traces.",
    tryThis: "Shorten the RTT to 20 ms, and the others come closer to it.",
    state: { scheme: "abc,bbr3,cubic-fq-codel,prague,udp-prague", hide: "2,4" },
    knobs: ["rtt"],
  },
];

export const STARTS = [...LISTED, ...OF_FIGURES];

/** The starting points that the page offers while it shows the one called `current`. */
export function startsBeside(current?: string): Start[] {
  return [...LISTED, ...OF_FIGURES.filter(({ id }) => id === current)];
}

/** The starting point that shows a figure of the report, if there is one. */
export function startFor(figure: string): Start | undefined {
  return STARTS.find(({ id, alsoFor }) => id === figure || alsoFor?.includes(figure));
}

export function startNamed(id: string): Start {
  return lookUp("starting point", id, STARTS);
}
