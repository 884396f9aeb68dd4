/** `figures`, cold and warm, on one worker and on two. */
import { join } from "node:path";
import { FIGURES } from "../pipelines/figures/index.ts";
import { leanNs2PacketsPerS } from "./commands.ts";
import { type Finding, probe } from "./measure.ts";

const PAPER_IDS = FIGURES.filter(({ claims }) => claims).map(({ id }) => id);

function inNs2Packets(seconds: number): Finding {
  const name = `the paper's ${PAPER_IDS.length} figures, cold, in millions of lean ns-2's packets`;
  const detail = `${seconds.toFixed(1)} s on two workers`;
  try {
    return { name, value: seconds * leanNs2PacketsPerS() / 1e6, detail };
  } catch {
    return { name, detail: `needs ns-2; ${detail}` };
  }
}

export function wholePaper(folder: string): Finding[] {
  const figures = (jobs: string): ReturnType<typeof probe> =>
    probe(["cli", "figures", ...PAPER_IDS, "--jobs", jobs, "--out", join(folder, "results")], {
      env: { ABCSIM_CACHE: join(folder, `cache-${jobs}`) },
    });
  const [alone, cold, warm] = ["1", "2", "2"].map(figures);
  return [
    inNs2Packets(cold.seconds - probe(["cli", "schemes", "reno"]).seconds),
    {
      name: "GiB for cold figures",
      value: cold.peakMiB / 1024,
      detail: "two workers",
    },
    {
      name: "time of figures, one worker / two",
      value: alone.seconds / cold.seconds,
      detail: `${alone.seconds.toFixed(1)} s with one`,
    },
    {
      name: "time of figures, warm / cold",
      value: warm.seconds / cold.seconds,
      detail: `${warm.seconds.toFixed(1)} s warm`,
    },
  ];
}
