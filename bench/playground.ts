/** The playground: the time from a slider's release to the redrawn chart. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../core/input/errors.ts";
import { pathScenario, traceLink } from "../core/scenario/path.ts";
import { writeFile } from "../pipelines/host/files.ts";
import { loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import { playgroundOf, scriptsOf } from "../playground/build/page.ts";
import { besideBench, fastest, type Finding, lastLine, timed } from "./measure.ts";

const NAME = "playground: slowest redraw / its allowance";
const SCHEMES = ["abc", "cubic", "cubic-codel"];
/** The allowance is this many simulations of the quickest scheme in Deno, or the floor. */
const RUNS_ALLOWED = 20;
const FLOOR_MS = 300;

/** In a process of its own, since driving a browser takes permissions that nothing else here needs. */
function redrawsMs(path: string): number[] {
  const address = `${pathToFileURL(path)}#start=welcome&scheme=${SCHEMES}`;
  const run = ["run", "-A", "--config", besideBench("../deno.json"), besideBench("redraw.ts")];
  return JSON.parse(lastLine(Deno.execPath(), [...run, address], { NO_COLOR: "1" })).timesMs;
}

export async function playgroundRedraw(folder: string): Promise<Finding[]> {
  const set = await loadTraceSet(undefined);
  const { file, html } = playgroundOf(set, await scriptsOf());
  writeFile(join(folder, file), html);
  const traces = { link: set.traces.find(({ name }) => name === set.downlink)!.trace };
  const runs = SCHEMES.map((scheme) => () =>
    timed(pathScenario({ scheme, link: traceLink("link") }), { traces })
  );
  const runMs = 1000 * Math.min(...fastest(runs, 5).map(({ seconds }) => seconds));
  const allowedMs = Math.max(RUNS_ALLOWED * runMs, FLOOR_MS);
  try {
    const timesMs = redrawsMs(join(folder, file)).sort((a, b) => a - b);
    const [medianMs, worstMs] = [timesMs[timesMs.length >> 1], timesMs.at(-1)!];
    const detail = `median ${medianMs.toFixed(0)} ms and worst ${worstMs.toFixed(0)} of ` +
      `${allowedMs.toFixed(0)}; one run in Deno ${runMs.toFixed(0)} ms`;
    return [{ name: NAME, value: worstMs / allowedMs, detail }];
  } catch (error) {
    return [{ name: NAME, detail: messageOf(error) }];
  }
}
