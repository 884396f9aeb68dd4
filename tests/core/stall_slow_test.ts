/** No scheme stays stuck once a rough path has turned calm. STALL_RUNS=300 searches more widely. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { abc } from "../../core/abc/scheme.ts";
import { SCHEMES } from "../../core/catalog.ts";
import { recovery, roughPaths } from "../support/rough.ts";

const numRuns = Number(Deno.env.get("STALL_RUNS") ?? 4);

/** Each phase is `[mbps, durationS, dataLoss, ackLoss]`. */
const path = (calmMbps, rttMs, bufferPackets, ...phases) => ({
  phases: phases.map(([mbps, durationS, dataLoss, ackLoss]) => ({
    mbps,
    durationS,
    dataLoss,
    ackLoss,
  })),
  calmMbps,
  rttMs,
  bufferPackets,
});

/** Paths that are hard for one scheme. */
const HARD = {
  // Hundreds of losses are repaired after feedback has taken the window down to one packet.
  xcp: [
    path(3, 200, 250, [12, 10], [1, 0.1, 0.02], [0, 5], [50, 0.3, 1]),
    path(2, 200, 20, [50, 1], [0, 10], [12, 2], [0.05, 2, 0, 1]),
  ],
  xcpw: [path(5, 100, 20, [1, 10], [0, 15], [50, 0.3], [0, 5])],
};

/** Where the real program stalls too. The scheme's page says how that was shown. */
const EXCUSED = {
  verus: ({ rttMs, bufferPackets }) => rttMs === 10 && bufferPackets === 20,
};

const CASES = [
  ...SCHEMES.map((scheme) => [scheme.id, scheme, {}]),
  ["abc:variant=authors", abc, { variant: "authors" }],
];

for (const [name, scheme, params] of CASES) {
  Deno.test(`after outages, loss and steps of rate, ${name} regains half a fresh flow's rate`, async () => {
    await fc.assert(
      fc.property(roughPaths.filter((rough) => !EXCUSED[scheme.id]?.(rough)), (rough) => {
        const share = recovery(scheme, rough, params);
        assert.ok(share >= 0.5, `it regains ${share.toFixed(3)}`);
      }),
      {
        seed: 9,
        numRuns: numRuns + (HARD[scheme.id]?.length ?? 0),
        examples: HARD[scheme.id]?.map((rough) => [rough]) ?? [],
      },
    );
  });
}

Deno.test("the measure of recovery catches a scheme that never forgives a loss", () => {
  const sulky = {
    id: "sulky",
    controller: () => ({
      cwndPackets: 30,
      onAck() {},
      onCongestion() {
        this.cwndPackets = 2;
      },
    }),
  };
  assert.ok(recovery(sulky, path(3, 100, 250, [3, 1], [3, 1, 0.2])) < 0.1);
  assert.ok(recovery(sulky, path(3, 100, 250, [3, 1], [12, 1])) > 0.95);
});
