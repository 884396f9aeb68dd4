import assert from "node:assert/strict";
import { parseSetting } from "../../../../pipelines/experiments/settings/table.ts";

const parseWifi = (text) => parseSetting("wifi", text, "--wifi").parsed;

Deno.test("--wifi takes an MCS, several or a walk, and then settings", () => {
  assert.deepEqual(parseWifi("7"), { kind: "wifi", mcs: 7 });
  assert.deepEqual(parseWifi("1, 7,stepS=0.5"), { kind: "wifi", mcs: [1, 7], stepS: 0.5 });
  assert.deepEqual(parseWifi("brownian:contenders=2:acksOnAir=false"), {
    kind: "wifi",
    mcs: "brownian",
    contenders: 2,
    acksOnAir: false,
  });
});

Deno.test("--wifi refuses anything else, and says which part", () => {
  const cases = {
    "9": /--wifi: mcs: must be a whole number from 0 to 7, not 9/,
    "": /--wifi: mcs: must be an MCS/,
    "1,": /--wifi: mcs\[1\]/,
    "7x": /--wifi: mcs: .*"7x"/,
    "7:clients": /NAME=VALUE, not "clients"/,
    "7:client=2": /unknown parameter "client"; the nearest is "clients"/,
    "7:clients=two": /--wifi: clients must be a whole number/,
    "7:clients=": /--wifi: clients must be a whole number/,
    "7:clients=2:clients=3": /clients is given twice/,
    "brownian:maxMcs=2": /--wifi: minMcs: 3 is above maxMcs, 2/,
  };
  for (const [text, message] of Object.entries(cases)) {
    assert.throws(() => parseWifi(text), { name: "InputError", message }, text);
  }
});
