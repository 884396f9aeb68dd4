/** `sim` as a user runs it, beside ns-2 stripped of unused headers. Start-up is left out of both. */
import { messageOf } from "../core/input/errors.ts";
import { MTU_BYTES } from "../core/units.ts";
import { besideBench, fastest, type Finding, outputOf, rateOf, type Timing } from "./measure.ts";
import { ns2 } from "./peers.ts";

/** A run that is over as soon as it has begun. */
const INSTANT_S = 0.01;
const TRIES = 5;

type Command = (durationS: number) => number;

/** `deno task sim` with these flags. Returns the packets delivered. */
function sim(flags: string): Command {
  return (durationS) => {
    const task = ["task", "--quiet", "--config", besideBench("../deno.json"), "sim"];
    const words = `${flags} --duration ${durationS} --no-cache --json`.split(" ");
    const [row] = JSON.parse(outputOf(Deno.execPath(), [...task, ...words]));
    return Math.round(row.throughput_mbps * 1e6 * durationS / (8 * MTU_BYTES));
  };
}

const leanNs2: Command = (durationS) => ns2(durationS, "lean").packets;

function whole(command: Command, durationS: number): () => Timing {
  return () => {
    const startMs = performance.now();
    const packets = command(durationS);
    return { packets, seconds: (performance.now() - startMs) / 1000 };
  };
}

/** Each command's time for `durationS`, less its time for an instant. */
function lessStartUp(commands: readonly Command[], durationS: number): Timing[] {
  const jobs = commands
    .flatMap((command) => [whole(command, durationS), whole(command, INSTANT_S)]);
  const timings = fastest(jobs, TRIES);
  return commands.map((_, i) => (
    {
      packets: timings[2 * i].packets,
      seconds: timings[2 * i].seconds - timings[2 * i + 1].seconds,
    }
  ));
}

export function leanNs2PacketsPerS(): number {
  return rateOf(lessStartUp([leanNs2], 1000)[0]);
}

const nanoseconds = (timing: Timing): string => (1e9 / rateOf(timing)).toFixed(0);

/** The time for a packet of the first command over that of the second. */
function compared(name: string, commands: readonly Command[], durationS: number): Finding {
  try {
    const [first, second] = lessStartUp(commands, durationS);
    return {
      name,
      value: rateOf(second) / rateOf(first),
      detail: `${nanoseconds(first)} and ${nanoseconds(second)} ns a packet, over ${durationS} s`,
    };
  } catch (error) {
    return { name, detail: messageOf(error) };
  }
}

export function commandCosts(): Finding[] {
  const [cubic, abc] = ["cubic", "abc"].map((scheme) => sim(`--scheme ${scheme} --rate 24`));
  const crowded = (scheme: string): Command[] =>
    [1000, 1].map((flows) => sim(`--scheme ${scheme} --rate 960 --buffer 8000 --flows ${flows}`));
  return [
    ...[1000, 10_000].map((durationS) =>
      compared(`packets a second, sim / lean ns-2, ${durationS} s`, [leanNs2, cubic], durationS)
    ),
    compared("time a packet in sim, abc / cubic", [abc, cubic], 2000),
    ...["cubic", "abc"].map((scheme) =>
      compared(
        `time a packet in sim, 1000 flows / one, ${scheme} at 960 Mbit/s`,
        crowded(scheme),
        20,
      )
    ),
  ];
}
