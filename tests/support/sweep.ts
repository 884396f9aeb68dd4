/** What the tests of sweeps share. */
import { fromCsv } from "../../pipelines/tables/csv.ts";

/** A Mahimahi trace: a second at 12 Mbit/s, then two at 4. */
export const TRACE = Array.from({ length: 3000 }, (_, i) => i + 1)
  .filter((ms) => ms <= 1000 || ms % 3 === 0).join("\n") + "\n";

/** A fixed window. It throws if the window is 13 packets. */
export const FIXED_WINDOW = `export default {
  id: "fixed",
  params: { packets: { default: 10, min: 1 } },
  controller: ({ packets }) => ({
    cwndPackets: packets,
    onAck() { if (packets === 13) throw new Error("unlucky"); },
  }),
};`;

export function rowsIn(path) {
  return fromCsv(Deno.readTextFileSync(path));
}

/** The text of each file directly in `folder`. */
export function filesIn(folder) {
  const names = [...Deno.readDirSync(folder)].filter((entry) => entry.isFile).map((e) => e.name);
  return Object.fromEntries(
    names.map((name) => [name, Deno.readTextFileSync(`${folder}/${name}`)]),
  );
}

/** Waits for a condition, and gives up after a time that only a hang would take. */
export async function until(what, holds) {
  for (let tries = 0; !await holds(); tries++) {
    if (tries === 1200) throw new Error(`gave up waiting for ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

/** Starts a program. `done` gives its exit status and what it wrote. */
export function launch(program, args, options = {}) {
  const io = { stdin: "null", stdout: "piped", stderr: "piped" };
  const child = new Deno.Command(program, { args, ...io, ...options }).spawn();
  const text = (bytes) => new TextDecoder().decode(bytes);
  const done = child.output().then(({ code, stdout, stderr }) => (
    { code, stdout: text(stdout), stderr: text(stderr) }
  ));
  return { child, done };
}

/** The output of a program that must succeed. */
export async function succeed(program, args, options = {}) {
  const { code, stdout, stderr } = await launch(program, args, options).done;
  if (code !== 0) throw new Error(`${program} ${args.join(" ")}: status ${code}: ${stderr}`);
  return stdout;
}
