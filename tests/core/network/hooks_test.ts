import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { HOOKS } from "../../../core/network/hooks.ts";
import { scratch } from "../../support/cli.ts";
import { run } from "../../support/runs.ts";

const base = () => ({ cwndPackets: 10, onAck() {} });
const go = (parts) =>
  run("mine", { durationS: 0.5, flows: 2 }, {
    schemes: [{ id: "mine", controller: base, ...parts }],
  });

class Base {
  cwndPackets = 10;
  onAck() {}
}

const warnings = (parts) =>
  go(parts).notes.filter(({ kind }) => kind === "unknown-hook").map(({ text }) => text);

Deno.test("a misspelt hook gets one warning with the valid names, on an object or a class", () => {
  class Halving extends Base {
    onLoss() {}
  }
  const dropping = ({ drop }) => ({ enqueue: drop, dequeue() {}, onDrop() {} });
  const cases = [
    ["controller", "onLoss", () => ({ ...base(), onLoss() {} })],
    ["controller", "onLoss", () => new class extends Halving {}()],
    ["controller", "onsend", () => ({ ...base(), onsend: () => {} })],
    ["controller", "on_wake", () => ({ ...base(), on_wake() {} })],
    ["echo", "onPacket", () => ({ onData() {}, fill() {}, onPacket() {} })],
    ["queue", "onDrop", (_, context) => dropping(context)],
  ];
  for (const [part, name, make] of cases) {
    const [text, ...more] = warnings({ [part]: make });
    assert.ok(text.startsWith(`"mine": abcsim never calls ${name} of its ${part}`), text);
    assert.ok(text.endsWith(`(hooks: ${HOOKS[part].join(", ")})`));
    assert.deepEqual(more, []);
  }
});

Deno.test("fields and methods of other names get no warning", () => {
  const controller = () => ({ ...base(), onTime: 5, once() {}, online() {}, onSend() {} });
  assert.deepEqual(warnings({ controller }), []);
});

Deno.test("every hook of the interfaces is a valid name", () => {
  const sources = ["transport/controller.ts", "net/queue.ts"].map((path) =>
    Deno.readTextFileSync(new URL(`../../../core/${path}`, import.meta.url))
  ).join("");
  for (const [part, hooks] of Object.entries(HOOKS)) {
    const [body] = new RegExp(`interface ${part} \\{[^]*?\\n\\}`, "i").exec(sources);
    const declared = [...body.matchAll(/^ {2}(\w+)\??\(/gm)].map(([, name]) => name);
    assert.deepEqual(declared.sort(), hooks.toSorted());
  }
});

Deno.test("a scheme that throws is reported with its file and line", async () => {
  const path = `${scratch()}/my (new) schème.ts`;
  Deno.writeTextFileSync(
    path,
    `interface Unused {
      lines: number;
    }
    export default () => ({ cwndPackets: 10, onAck(): void {
      JSON.parse("{");
    } });`,
  );
  const { default: controller } = await import(pathToFileURL(path).href);
  assert.throws(() => go({ controller }), ({ message }) => message.endsWith(`(at ${path}:5:12)`));
});
