/** What each starting point says is what its run shows, on synthetic traces and on any recordings. */
import assert from "node:assert/strict";
import { memoized } from "../../pipelines/tables/memoized.ts";
import { columnsOf } from "../../playground/lines.ts";
import { STARTS } from "../../playground/starts.ts";
import { stateOfStart } from "../../playground/state.ts";
import { warningsOf } from "../../playground/warnings.ts";
import { meanBetween, traceSets } from "../support/playground.ts";

const outcomes = (results) => results.attempts.map(({ outcome }) => outcome);
const means = (results) => outcomes(results).map(({ row }) => row.mean);
const column = (results) => columnsOf(results, results.state)[0];
const used = ({ utilization }) => utilization;
const queued = ({ p95_queue_ms }) => p95_queue_ms;
const values = (points) => points.map(([, value]) => value);
const swingOf = (points) => Math.max(...values(points)) - Math.min(...values(points));

/** The time after which a line is, by the most, lower than before. */
function fallS(points) {
  const dropAt = (timeS) =>
    meanBetween(points, timeS - 0.3, timeS) - meanBetween(points, timeS, timeS + 0.3);
  return points.slice(3, -3).map(([timeS]) => timeS + 0.01).reduce((a, b) =>
    dropAt(b) > dropAt(a) ? b : a
  );
}

/**
 * For each starting point: words of its text, and a check of them. `at` gives its results, after any
 * changes. A text that claims no result has no entry but an empty one.
 */
const CLAIMS = {
  "welcome": {
    "Cubic keeps the link busy but fills the queue": (at) => {
      const [, cubic] = means(at());
      return used(cubic) > 0.98 && queued(cubic) > 1000;
    },
    "leaves the link idle, and ABC gets most of both": (at) => {
      const [abc, , codel] = means(at());
      return used(codel) < 0.7 && used(abc) > 0.85 && queued(abc) < 1.1 * queued(codel) &&
        queued(codel) < 150;
    },
    "RTT to 20 ms, and CoDel catches up": (at) => {
      const [abc, , codel] = means(at({ rtt: "20" }));
      return Math.abs(used(abc) - used(codel)) < 0.02;
    },
  },
  "mechanism": {
    "Between 117 and 118 s the link's capacity falls, and the router's target falls with it": (
      at,
    ) => {
      const { capacity, router } = column(at());
      return [capacity, router.target].every((points) => {
        const timeS = fallS(points);
        return timeS > 116.95 && timeS < 117.5 &&
          meanBetween(points, timeS + 0.2, timeS + 0.6) < meanBetween(points, 116.7, timeS) / 2;
      });
    },
    "turns accelerates into brakes": (at) => {
      const { target, marks } = column(at()).router, timeS = fallS(target);
      const count = (timesS) => timesS.filter((each) => each > timeS && each < timeS + 0.5).length;
      return count(marks.brakesS) > 1.5 * count(marks.acceleratesS);
    },
    "one round trip later the sender slows down": (at) => {
      const { target, sent } = column(at()).router;
      const errorAt = (lag) =>
        values(target).slice(0, -4).reduce(
          (total, mbps, i) => total + Math.abs(mbps - sent[i + lag][1]),
          0,
        );
      const lag = [0, 1, 2, 3, 4].reduce((a, b) => errorAt(b) < errorAt(a) ? b : a);
      return Math.round(1000 * (sent[lag][0] - sent[0][0])) === 100;
    },
  },
  "fig1": {
    "Cubic and Verus build long queues": (at) => {
      const [cubic, verus, , abc] = means(at()).map(queued);
      return Math.min(cubic, verus) > 5 * abc;
    },
    "Cubic+CoDel is slow to follow": (at) => used(means(at())[2]) < 0.7,
    "buffer to 30 packets: Cubic's delay falls, and its utilization with it": (at) => {
      const [[deep], [small]] = [at(), at({ scheme: "cubic", buffer: "30" })].map(means);
      return queued(small) < queued(deep) / 4 && used(small) < used(deep) - 0.15;
    },
  },
  "fig7": {
    "twelve schemes pay for utilization with delay": (at) => {
      const [abc, ...others] = means(at());
      const busier = others.filter((each) => used(each) > used(abc));
      return others.length === 11 && busier.length > 0 &&
        busier.every((each) => queued(each) > 3 * queued(abc));
    },
    "delay threshold to trace its own curve": (at) => {
      const [low, high] = means(at({ scheme: "abc:thresholdMs=10,abc:thresholdMs=150" }));
      return used(high) > used(low) + 0.1 && queued(high) > 1.5 * queued(low);
    },
  },
  "stability": {
    "their queue settles": (at) => swingOf(column(at()).lines[0].delay) < 15,
    "to 20, and watch the queue ring": (at) => {
      const [calm, ringing] = [at(), at({ scheme: "abc:deltaMs=20" })].map(column);
      return swingOf(ringing.lines[0].delay) > 2.5 * swingOf(calm.lines[0].delay);
    },
  },
  "fig3": {
    "each near a fifth of the link while all five run": (at) => {
      const { shares } = outcomes(at())[0].overlap;
      return shares.length === 5 && shares.every((share) => Math.abs(share - 0.2) < 0.04);
    },
    "Over the whole run the first gets more": (at) => means(at())[0].share > 0.3,
    "the first flow keeps far more than a fifth": (at) => {
      const { scheme, against } = stateOfStart("fig3");
      const without = (text) => text.replaceAll("abc", "abc:additiveIncrease=false");
      const [{ overlap }] = outcomes(at({ scheme: without(scheme), against: without(against) }));
      return overlap.shares[0] > 0.35;
    },
  },
  "bbr": {
    "takes nearly all of the link": (at) => means(at())[0].share > 0.9,
    "2000 packets and Cubic takes the larger share": (at) =>
      means(at({ buffer: "2000" }))[0].share < 0.4,
  },
  "l4s": {
    "its queue is short but it is slow to take up new capacity": (at) => {
      const [abc, prague] = means(at());
      return queued(prague) < queued(abc) / 2 && used(prague) < used(abc) - 0.2;
    },
    "marking step, or shorten the RTT, and it uses more of the link": (at) =>
      [{ scheme: "prague:stepMs=40" }, { scheme: "prague", rtt: "20" }]
        .every((change) => used(means(at(change))[0]) > used(means(at())[1]) + 0.1),
  },
  "fig2": {
    "by the rate at which they arrive, the queue is longer": (at) => {
      const [dequeue, enqueue] = means(at()).map(queued);
      return enqueue > 2 * dequeue;
    },
  },
  "fig8": {},
  "fig9": {
    "bit rate changes every two seconds": (at) => {
      const { capacity } = column(at({ scheme: "abc:windowMs=40", duration: "10" }));
      const mbps = [0, 2, 4, 6].map((fromS) => meanBetween(capacity, fromS, fromS + 2));
      return Math.min(mbps[1], mbps[3]) > 3 * Math.max(mbps[0], mbps[2]);
    },
  },
  "fig16": {
    "Change the seed for another walk": (at) => {
      const [one, other] = ["1", "2"].map((seed) =>
        means(at({ scheme: "vegas", duration: "10", seed }))[0]
      );
      return Math.abs(one.capacity_mbps - other.capacity_mbps) > 1;
    },
  },
  "fig12": {
    "the one with the shorter RTT gets more": (at) => means(at())[0].share > 0.7,
    "to the second's 100 ms": (at) => Math.abs(means(at({ rtt: "100" }))[0].share - 0.5) < 0.05,
  },
  "fig14": {
    "a queue builds whenever the link slows down": (at) => {
      const [bbr, abc] = means(at()).map(queued);
      return bbr > 4 * abc;
    },
    "Shorten the RTT, and BBR forgets sooner": (at) =>
      queued(means(at({ scheme: "bbr", rtt: "20" }))[0]) < queued(means(at())[0]) / 3,
  },
  "fig15": {
    "to 0.8: the queue gets shorter, and utilization falls": (at) => {
      const [[usual], [low]] = [at(), at({ scheme: "abc:eta=0.8" })].map(means);
      return queued(low) < 0.75 * queued(usual) && used(low) < used(usual) - 0.1;
    },
  },
  "fig18": {},
  "jain": { "share a steady link almost equally": (at) => means(at())[0].jain_index > 0.99 },
  "pk-abc": {
    "which shortens the queue": (at) => {
      const [abc, pk] = means(at()).map(queued);
      return pk < 0.7 * abc;
    },
    "Shorten the RTT, and there is less to foresee": (at) => {
      const [abc, pk] = means(at({ rtt: "20" })).map(queued);
      return pk > 0.85 * abc;
    },
  },
  "today": {
    "RTT to 20 ms, and the others come closer to it": (at) => {
      const [far, near] = [at(), at({ rtt: "20" })].map(means)
        .map(([abc, ...others]) => others.map((each) => Math.abs(used(each) - used(abc))));
      return near.every((gap, i) => gap < far[i]);
    },
  },
};

for (const [index, { name, run }] of (await traceSets()).entries()) {
  const resultsAt = memoized((text) => run(JSON.parse(text)));
  for (const { id, shows, tryThis, state } of STARTS) {
    // A link that is no trace is the same with each set.
    if (index > 0 && (state.rate || state.wifi)) continue;
    Deno.test(`the text of ${id} holds, with the ${name} set`, () => {
      const at = (changes) => resultsAt(JSON.stringify({ ...state, ...changes }));
      for (const [words, holds] of Object.entries(CLAIMS[id])) {
        assert.ok(`${shows} ${tryThis}`.includes(words), `it no longer says: ${words}`);
        assert.ok(holds(at), `the run does not show: ${words}`);
      }
      assert.deepEqual(warningsOf(at(state.wifi && { duration: "5" })), []);
    });
  }
}
