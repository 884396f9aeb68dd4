import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { downloadTraces } from "../../../../pipelines/traces/sets/download.ts";
import { blobIdOf } from "../../../../pipelines/traces/sets/recordings.ts";
import { inFolder, refusal } from "../samples.ts";

const TEXT = "1\n";
/** From `echo 1 | git hash-object --stdin`. */
const BLOB_ID = "d00491fd7e5bb6fa28c517a0bb32b8b506539d4d";

/** Serves `answers[name](attempt)` on loopback, and downloads those names from it. */
function withMirror(answers, use) {
  return inFolder(async (folder) => {
    const requests = [];
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
      const name = new URL(request.url).pathname.replace("/traces/", "");
      requests.push(name);
      return answers[name](requests.filter((other) => other === name).length, request);
    });
    const options = {
      mirror: `http://127.0.0.1:${server.addr.port}/traces`,
      folder,
      blobIds: Object.fromEntries(Object.keys(answers).map((name) => [name, BLOB_ID])),
      retryMs: 1,
    };
    try {
      const download = ({ query = "", ...more } = {}) =>
        downloadTraces({ ...options, mirror: options.mirror + query, ...more });
      await use(download, folder, requests);
    } finally {
      await server.shutdown();
    }
  });
}

const whole = () => new Response(TEXT);

Deno.test("blob ids are git's", () => {
  assert.equal(blobIdOf(new TextEncoder().encode(TEXT)), BLOB_ID);
});

Deno.test("a whole file is skipped, and a damaged one fetched again", () =>
  withMirror({ a: whole, b: whole, c: whole }, async (download, folder, requests) => {
    Deno.writeTextFileSync(join(folder, "a"), TEXT);
    Deno.writeTextFileSync(join(folder, "b"), "1");
    assert.deepEqual(await download(), {
      folder,
      downloaded: ["b", "c"],
      present: ["a"],
      failed: [],
    });
    assert.deepEqual(requests, ["b", "c"]);
    assert.equal(Deno.readTextFileSync(join(folder, "b")), TEXT);
  }));

Deno.test("a passing failure is retried and shown", () =>
  withMirror(
    { a: (attempt) => attempt < 3 ? new Response("", { status: 503 }) : whole() },
    async (download) => {
      const seen = [];
      await download({
        onProgress: ({ state, done, total }) => seen.push(`${state} ${done}/${total}`),
      });
      assert.deepEqual(seen, ["fetching 0/1", "retrying 0/1", "retrying 0/1", "downloaded 1/1"]);
    },
  ));

Deno.test("a missing or wrong file is reported, leaves nothing and stops no other", () =>
  withMirror(
    {
      gone: () => new Response("", { status: 404 }),
      wrong: () => new Response("2\n"),
      good: whole,
    },
    async (download, folder, requests) => {
      const { failed } = await download();
      assert.deepEqual(failed[0], { name: "gone", reason: "HTTP 404" });
      assert.match(failed[1].reason, /wrong content/);
      assert.deepEqual(requests, ["gone", "wrong", "wrong", "wrong", "good"]);
      assert.deepEqual(readdirSync(folder), ["good"]);
    },
  ));

Deno.test("a server that stalls in mid-file times out", () => {
  const stalled = () =>
    new Response(new ReadableStream({ start: (body) => body.enqueue(new Uint8Array([49])) }));
  return withMirror({ a: stalled }, async (download, folder) => {
    assert.deepEqual((await download({ stallMs: 50 })).failed, [{
      name: "a",
      reason: "no data for 0.05 s",
    }]);
    assert.deepEqual(readdirSync(folder), []);
  });
});

Deno.test("a mirror that is no URL, and a folder that cannot be made, are bad input", () =>
  withMirror({ a: whole }, async (download, folder) => {
    await assert.rejects(
      download({ mirror: "traces" }),
      refusal(/--mirror: "traces" is not an http/),
    );
    Deno.writeTextFileSync(join(folder, "file"), "");
    await assert.rejects(download({ folder: join(folder, "file") }), refusal(/cannot write/));
  }));

Deno.test("a mirror's query goes with each request", () => {
  const a = (_, { url }) =>
    url.endsWith("/a?key=1%202") ? whole() : new Response("", { status: 403 });
  return withMirror({ a }, async (download) => {
    assert.deepEqual((await download({ query: "?key=1%202" })).downloaded, ["a"]);
  });
});

const busy = (headers) => new Response("", { status: 429, headers });

Deno.test("Retry-After is waited out", () => {
  let openMs;
  const a = () =>
    Date.now() < (openMs ??= Date.now() + 900) ? busy({ "Retry-After": "1" }) : whole();
  return withMirror({ a }, async (download, _, requests) => {
    assert.deepEqual([(await download()).downloaded, requests], [["a"], ["a", "a"]]);
  });
});

Deno.test("a server that asks for a long pause, by date, is asked nothing more", () => {
  const a = () =>
    busy({
      "Date": "Wed, 01 Jan 2020 00:00:00 GMT",
      "Retry-After": "Wed, 01 Jan 2020 01:00:00 GMT",
    });
  return withMirror({ a, b: whole }, async (download, _, requests) => {
    const reason = "HTTP 429; the server asks to wait 3600 s";
    assert.deepEqual((await download()).failed, [{ name: "a", reason }, { name: "b", reason }]);
    assert.deepEqual(requests, ["a"]);
  });
});
