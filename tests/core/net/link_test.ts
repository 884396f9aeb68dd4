import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Clock } from "../../../core/engine/clock.ts";
import { Hop } from "../../../core/net/hop.ts";
import { PacketPool } from "../../../core/net/packet.ts";
import { DropTail } from "../../../core/net/queue.ts";
import { fixedSchedule, stepSchedule, traceSchedule } from "../../../core/net/schedule.ts";
import { ScheduledLink } from "../../../core/net/scheduled_link.ts";
import { simulate } from "../../../core/simulate.ts";
import { packet } from "../../support/parts.ts";
import { fixed, traceOf } from "../../support/runs.ts";

/** The times in ms at which packets leave, given their arrivals as [ms, bytes]. */
function departures(schedule, arrivals, { bufferPackets = 100, onDequeue } = {}) {
  const clock = new Clock();
  const left = [];
  const hop = new Hop({
    clock,
    pool: new PacketPool(),
    seed: 1,
    name: "hop",
    link: (context) => new ScheduledLink(schedule, context),
    queue: (context) => {
      const [queue, meter] = [new DropTail(context), context.meter()];
      return {
        enqueue: (arrival) => queue.enqueue(arrival),
        dequeue: (nowUs) => (onDequeue?.(meter, nowUs), queue.dequeue()),
      };
    },
    bufferPackets,
    pathRttUs: 0,
    lossRate: 0,
  });
  const path = [{ accept: (_, nowUs) => left.push(nowUs / 1000) }];
  for (const [ms, sizeBytes = 1500] of arrivals) {
    clock.timer((nowUs) => hop.accept(packet({ sizeBytes, path }), nowUs)).set(1000 * ms);
  }
  clock.runUntil(1e6);
  return left;
}

const trace = (timesMs, offsetS = 0) => traceSchedule(traceOf(timesMs), offsetS);

Deno.test("a trace's time repeats for several packets, and the trace repeats shifted by its last", () => {
  assert.deepEqual(departures(trace([2, 2, 5]), Array(7).fill([0])), [2, 2, 5, 7, 7, 10, 12]);
  assert.deepEqual(departures(trace([0, 4]), Array(4).fill([1])), [4, 4, 8, 8]);
});

Deno.test("an opportunity that finds the queue empty is lost, even at the instant of an arrival", () => {
  assert.deepEqual(departures(trace([2, 2, 5]), [[3], [3], [7]]), [5, 7, 10]);
});

Deno.test("small packets share an opportunity, each with four bytes of tunnel header", () => {
  // 26 packets of 56 bytes fit in 1504; the 27th is left with 8 bytes to go.
  const left = departures(trace([1]), Array(27).fill([0, 52]));
  assert.deepEqual([left[25], left[26]], [1, 2]);
  assert.deepEqual(departures(trace([1]), [[0, 996], [0, 1500], [0, 500]]), [1, 2, 2]);
});

Deno.test("an offset starts part-way into the trace", () => {
  assert.deepEqual(departures(trace([2, 2, 5], 0.003), Array(3).fill([0])), [2, 4, 4]);
});

Deno.test("a full buffer drops arrivals", () => {
  assert.deepEqual(departures(trace([1]), Array(5).fill([0]), { bufferPackets: 3 }), [1, 2, 3]);
});

Deno.test("fixed and stepped rates space opportunities evenly, and skip an outage", () => {
  assert.deepEqual(departures(fixedSchedule(24), Array(3).fill([0])), [0.5, 1, 1.5]);
  const steps = [{ durationS: 0.002, mbps: 12 }, { durationS: 0.01, mbps: 0 }, {
    durationS: 0.001,
    mbps: 24,
  }];
  assert.deepEqual(departures(stepSchedule(steps), Array(5).fill([0])), [1, 2, 12.5, 13, 14]);
});

Deno.test("an awkward rate does not drift", () => {
  assert.equal(fixedSchedule(7.3)().countTo(3600e6), 7.3 * 3600e6 / 12_000);
});

Deno.test("a router's meter counts unused opportunities, and none that is still to come", () => {
  const seen = [];
  const onDequeue = (meter, nowUs) => seen.push(meter.capacityBytes(nowUs, 5000) / 1500);
  departures(trace([1, 6, 7, 10, 10, 10, 50]), [[8], [8]], { onDequeue });
  assert.deepEqual(seen, [3, 4]);
});

Deno.test("a cursor counts a trace rightly in any order of queries", async () => {
  const times = fc.array(fc.nat(20), { maxLength: 12 }).map((
    list,
  ) => [...list.sort((a, b) => a - b), 20]);
  await fc.assert(
    fc.property(times, fc.array(fc.nat(99), { maxLength: 30 }), (timesMs, queriesMs) => {
      const cursor = trace(timesMs)();
      const all = [0, 20, 40, 60, 80, 100].flatMap((lapMs) => timesMs.map((ms) => ms + lapMs));
      for (const ms of queriesMs) {
        assert.equal(cursor.countTo(1000 * ms), all.filter((at) => at <= ms).length);
        assert.equal(cursor.nextUs(), 1000 * all.find((at) => at > ms));
      }
    }),
    { seed: 4 },
  );
});

Deno.test("a packet from another link cannot use an opportunity at the instant it arrives", () => {
  // Two small packets leave the first link at 1 and 2 ms. The second link is then about to send the
  // earlier one, with room to spare.
  for (const route of [[0, 1], [1, 0]]) {
    const left = [];
    const source = { kind: "periodic", bytes: 100, perS: 1000 };
    const flows = [{ scheme: "udp", params: { windowPackets: 9 }, route, source, stopS: 0.002 }];
    const taps = [];
    taps[route[1]] = { depart: (_, nowUs) => left.push(nowUs / 1000) };
    simulate({ durationS: 1, hops: [{ link: fixed(12) }, { link: fixed(12) }], flows }, { taps });
    assert.deepEqual(left, [2, 3]);
  }
});
