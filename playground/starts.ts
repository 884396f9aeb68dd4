/** The starting points: experiments that are set up, with what to try. */
import { InputError, unknownName } from "../core/errors.ts";
import type { SettingName } from "../pipelines/experiments/settings.ts";
import type { State } from "./state.ts";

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
  readonly state: State;
  /** The controls that stand beside the text. */
  readonly knobs: readonly Knob[];
  /** Reached from the report only. */
  readonly isUnlisted?: boolean;
}

const abc = (param: string, label: string): Knob => ({ scheme: "abc", param, label });
const joining = (...startsS: number[]): string =>
  startsS.map((startS) => `abc:startS=${startS}`).join(",");

export const STARTS: readonly Start[] = [
  {
    id: "welcome",
    name: "ABC and two rivals",
    shows: "On a cellular link Cubic keeps the link busy but fills the queue, CoDel keeps the " +
      "queue short but leaves the link idle, and ABC gets most of both.",
    tryThis: "Shorten the RTT: the sooner the feedback arrives, the closer ABC follows the link.",
    state: { scheme: "abc,cubic,cubic-codel" },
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
    state: {
      scheme: "abc,xcp,xcpw,cubic-codel,cubic-pie,copa,sprout,vegas,verus,bbr,pcc,cubic",
      hide: "1,2,3,4,5,7,8,10,11",
    },
    knobs: [abc("thresholdMs", "ABC's threshold (ms)")],
  },
  {
    id: "stability",
    name: "Theorem 1's δ",
    shows: "Twenty ABC flows share a steady link, and their queue settles, as Theorem 1 promises " +
      "whenever δ is above two thirds of the RTT.",
    tryThis: "Drag δ well below 67 ms and watch the queue ring.",
    state: { scheme: "abc", rate: "24", flows: "20", duration: "20", from: "10", span: "4" },
    knobs: [abc("deltaMs", "δ (ms)"), "rtt"],
  },
  {
    id: "fig3",
    name: "Fairness",
    shows: "Five ABC flows join one by one, and a packet of additive increase in each round trip " +
      "brings them to equal shares.",
    tryThis: "Turn it off: accelerates and brakes scale all windows alike, so the first flow " +
      "keeps its lead.",
    state: {
      scheme: "abc",
      rate: "24",
      against: joining(25, 50, 75, 100),
      duration: "125",
      span: "125",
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
    tryThis: "Raise Prague's marking step and see how much delay it must accept to close the gap.",
    state: { scheme: "abc,prague" },
    knobs: [{ scheme: "prague", param: "stepMs", label: "Prague's step (ms)" }, "rtt"],
  },
  {
    id: "fig2",
    name: "Figure 2",
    shows: "ABC's router sets its marks by the rate at which packets leave; by the rate at which " +
      "they arrive, the queue is longer.",
    tryThis: "Change the RTT and see whether the gap stays.",
    state: { scheme: "abc,abc:feedback=enqueue" },
    knobs: ["rtt"],
    isUnlisted: true,
  },
  {
    id: "pk-abc",
    name: "Perfect knowledge",
    shows: "PK-ABC's router knows the link's rate one round trip ahead, which shortens the queue.",
    tryThis: "Shorten the RTT, and there is less to foresee.",
    state: { scheme: "abc,pk-abc" },
    knobs: ["rtt"],
    isUnlisted: true,
  },
];

export function startNamed(id: string): Start {
  const start = STARTS.find((each) => each.id === id);
  if (start) return start;
  throw new InputError(unknownName("starting point", id, STARTS.map((each) => each.id)));
}
