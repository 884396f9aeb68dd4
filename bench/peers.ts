/** The same flow in ns-2, in ns-3 and in abcsim's library, once that is warm. */
import { existsSync, mkdirSync, readFileSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../core/input/errors.ts";
import { userCacheDir } from "../pipelines/host/cache_dir.ts";
import { digest } from "../pipelines/run/digest.ts";
import {
  besideBench,
  commonFlow,
  fastest,
  type Finding,
  lastLine,
  rateOf,
  timed,
  type Timing,
} from "./measure.ts";

const NS3_MODULES = [
  "core",
  "network",
  "internet",
  "point-to-point",
  "applications",
  "traffic-control",
];

function timingOf(line: string): Timing {
  const [packets, seconds] = line.split(" ").map(Number);
  return { packets, seconds };
}

export function ns2(durationS: number, ...options: string[]): Timing {
  return timingOf(lastLine("ns", [besideBench("flow.tcl"), String(durationS), ...options]));
}

function ns3(durationS: number): Timing {
  const source = besideBench("flow.cc");
  const program = join(
    userCacheDir(),
    "bench",
    `ns3-flow-${digest(readFileSync(source)).slice(0, 12)}`,
  );
  if (!existsSync(program)) {
    mkdirSync(dirname(program), { recursive: true });
    const libraries = NS3_MODULES.map((name) => `-lns3-${name}`);
    lastLine("g++", ["-std=c++17", "-O2", source, "-o", `${program}.${Deno.pid}`, ...libraries]);
    renameSync(`${program}.${Deno.pid}`, program);
  }
  return timingOf(lastLine(program, [String(durationS)]));
}

const PEERS = [
  { name: "stock ns-2", run: ns2, durationS: 1000, install: "apt-get install ns2" },
  {
    name: "lean ns-2",
    run: (durationS: number) => ns2(durationS, "lean"),
    durationS: 1000,
    install: "apt-get install ns2",
  },
  { name: "ns-3", run: ns3, durationS: 60, install: "apt-get install g++ libns3-dev libgsl-dev" },
];

export function againstPeers(): Finding[] {
  return PEERS.flatMap(({ name, run, durationS, install }): Finding[] => {
    const speed = `packets a second, warm library / ${name}`;
    try {
      const [theirs, ours] = fastest([() => run(durationS), () => timed(commonFlow(durationS))]);
      const millions = (timing: Timing): string => (rateOf(timing) / 1e6).toFixed(2);
      return [
        {
          name: speed,
          value: rateOf(ours) / rateOf(theirs),
          detail: `${millions(ours)} and ${millions(theirs)} million`,
        },
        {
          name: `packets delivered, abcsim / ${name}`,
          value: ours.packets / theirs.packets,
          detail: `${ours.packets} and ${theirs.packets} in ${durationS} s`,
        },
      ];
    } catch (error) {
      return [{ name: speed, detail: `on Debian: ${install} (${messageOf(error)})` }];
    }
  });
}
