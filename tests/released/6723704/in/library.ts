// abcsim from a program: a Cubic flow joins an ABC flow at a router with a queue for each.
//   deno run examples/library.ts
// In a copy elsewhere, import from "abcsim" and start it with `abcsim run library.ts`.
import { type Scenario, simulate } from "../mod.ts";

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
