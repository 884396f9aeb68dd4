import assert from "node:assert/strict";
import { ROOT, scratch } from "../support/cli.ts";
import { launch } from "../support/sweep.ts";

const OWN_FIELDS = `import { defineQueue, defineScheme } from "abcsim";
export default defineScheme({
  id: "mine",
  controller: () => ({
    cwndPackets: 10,
    rttsUs: [] as number[],
    onAck({ rttUs }) {
      this.rttsUs = [...this.rttsUs.filter((us) => us < rttUs), rttUs];
      // @ts-expect-error: a field keeps its type.
      this.rttsUs = 0;
    },
    probe() {
      return { samples: this.rttsUs.length };
    },
  }),
});
export const queue = defineQueue({
  id: "fifo",
  queue: (_, context) => ({
    fifo: context.fifo(),
    enqueue(packet) {
      this.fifo.push(packet);
    },
    dequeue() {
      return this.fifo.shift();
    },
  }),
});
// @ts-expect-error: a controller needs its window.
defineScheme({ id: "other", controller: () => ({ onAck() {} }) });
`;

Deno.test("the manual's schemes type-check, and so do fields of one's own on `this`", async () => {
  const page = Deno.readTextFileSync(`${ROOT}docs/own-scheme.md`);
  const examples = [...page.matchAll(/```ts\n([^`]*)/g)].map(([, code]) => code);
  assert.ok(examples.length >= 4);
  const files = Object.fromEntries([...examples, OWN_FIELDS].map((code, i) => [`${i}.ts`, code]));
  const args = ["check", "--config", `${ROOT}deno.json`, ...Object.keys(files)];
  const { code, stderr } = await launch(Deno.execPath(), args, { cwd: scratch(files) }).done;
  assert.equal(code, 0, stderr);
});
