import assert from "node:assert/strict";
import { Drafts } from "../../playground/drafts.ts";

function editing(text) {
  const drafts = new Drafts();
  drafts.follow("example");
  drafts.text = text;
  return drafts;
}

Deno.test("edits are kept when the editor closes or gets other code, whether or not they ran", () => {
  for (const hasRun of [false, true]) {
    for (const next of [undefined, "a link's"]) {
      const drafts = editing("mine");
      if (hasRun) drafts.follow("mine");
      drafts.follow(next);
      assert.deepEqual([drafts.text, drafts.kept, drafts.hasUnsaved], [next, ["mine"], true]);
    }
  }
});

Deno.test("a change of other settings, or a run, leaves the editor alone", () => {
  const drafts = editing("mine");
  const { replacements } = drafts;
  drafts.follow("example");
  assert.deepEqual([drafts.text, drafts.isEdited], ["mine", true]);
  drafts.follow("mine");
  assert.deepEqual([drafts.replacements, drafts.isEdited, drafts.kept], [replacements, false, []]);
});

Deno.test("code that the user has not touched is neither kept nor warned of", () => {
  const drafts = editing("example");
  drafts.follow("a link's");
  drafts.follow(undefined);
  assert.deepEqual([drafts.kept, drafts.hasUnsaved], [[], false]);
});

Deno.test("putting code back keeps what it displaces", () => {
  const drafts = new Drafts(["first"]);
  drafts.follow("first");
  assert.deepEqual([drafts.kept, drafts.isOwn], [[], true]);
  drafts.follow("a link's");
  drafts.text = "second";
  drafts.show("first");
  assert.deepEqual([drafts.text, drafts.own], ["first", ["second", "first"]]);
});

Deno.test("code needs no warning once it is saved or discarded", () => {
  const drafts = editing("mine");
  drafts.markSaved("mine");
  assert.equal(drafts.hasUnsaved, false);
  drafts.text = "mine, changed";
  drafts.follow(undefined);
  assert.equal(drafts.hasUnsaved, true);
  drafts.discard("mine, changed");
  assert.equal(drafts.hasUnsaved, false);
});
