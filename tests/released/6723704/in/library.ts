// abcsim from a program: a Cubic flow joins an ABC flow at a router with a queue for each.
//   deno run examples/library.ts
import { type Scenario, simulate } from "abcsim";

const scenario: Scenario = {
  durationS: 60,
  hops: [{ link: { kind: "fixed", mbps: 24 }, queue: { id: "abc-dual" } }],
  flows: [{ scheme: "abc" }, { scheme: "cubic", startS: 10 }],
};

simulate(scenario).flows.forEach(({ throughputMbps, p95QueueMs }, index) => {
  const { scheme } = scenario.flows[index];
  console.log(
    `${scheme}: ${throughputMbps.toFixed(1)} Mbit/s, p95 queuing ${p95QueueMs.toFixed(0)} ms`,
  );
});
