/** The experiments that the docs quote. They take as long as all the figures. */
import { computeStudies } from "../../pipelines/goldens/compute.ts";
import { assertGolden, cachedRuns } from "../support/goldens.ts";

Deno.test(
  "every study is as in its golden",
  { ignore: !Deno.env.get("ABCSIM_TRACES") },
  async () => {
    assertGolden("lte", await computeStudies({ cache: cachedRuns() }));
  },
);
