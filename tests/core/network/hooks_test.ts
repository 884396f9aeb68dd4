import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { HOOKS } from "../../../core/network/hooks.ts";
import { InputError } from "../../../mod.ts";
import { scratch } from "../../support/cli.ts";
import { run } from "../../support/runs.ts";

const base = () => ({ cwndPackets: 10, onAck() {} });
const go = (parts) =>
  run("mine", { durationS: 0.5 }, { schemes: [{ id: "mine", controller: base, ...parts }] });

class Base {
  cwndPackets = 10;
  onAck() {}
}

Deno.test("a misspelt hook is refused with the valid names, on an object or a class", () => {
  class Halving extends Base {
    // Unlike this.onLoss(), a comment is no use of it.
    onLoss() {}
  }
  const cases = [
    ["controller", "onLoss", () => ({ ...base(), onLoss() {} })],
    ["controller", "onLoss", () => new Halving()],
    ["controller", "onLoss", () => new class extends Halving {}()],
    ["controller", "onsend", () => ({ ...base(), onsend: () => {} })],
    ["controller", "on_wake", () => ({ ...base(), on_wake() {} })],
    ["controller", "probes", () => ({ ...base(), probes() {} })],
    ["echo", "onPacket", () => ({ onData() {}, fill() {}, onPacket() {} })],
    ["queue", "deque", () => ({ enqueue() {}, deque() {} })],
  ];
  for (const [part, name, make] of cases) {
    assert.throws(() => go({ [part]: make }), (error) => {
      assert.ok(error instanceof InputError);
      assert.ok(error.message.startsWith(`scheme "mine": ${part}: unknown hook "${name}"`));
      return error.message.endsWith(`(valid: ${HOOKS[part].join(", ")})`);
    });
  }
});

Deno.test("a scheme's own helpers and fields may be named like hooks", () => {
  class Calling extends Base {
    onCongestion() {
      this.#cut();
    }
    #cut() {
      this.onLoss();
    }
    onLoss() {}
  }
  const react = (controller) => controller.onLoss();
  const controllers = [
    () => new Calling(),
    () => ({ ...base(), onTime: 5, once() {}, online() {}, update() {} }),
    () => ({
      ...base(),
      onLoss() {},
      onCongestion() {
        react(this);
      },
    }),
    () => ({
      ...base(),
      on_loss() {},
      onCongestion(cause) {
        this[`on_${cause}`]?.();
      },
    }),
    () => {
      const onLoss = () => {};
      return { ...base(), onLoss, onCongestion: () => onLoss() };
    },
  ];
  for (const controller of controllers) assert.ok(go({ controller }).deliveredPackets > 0);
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
