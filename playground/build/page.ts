/** The playground as one HTML file that holds its scripts, its style and its traces. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { embeddedJson, Html, markup } from "../../pipelines/report/html.ts";
import type { Companion } from "../../pipelines/report/page.ts";
import { type Cache, sourceDigest } from "../../pipelines/run/cache.ts";
import type { TraceSet } from "../../pipelines/traces/sets/sets.ts";
import type { PageData } from "../data.ts";
import { startFor } from "../starts.ts";
import { heldOf } from "./held.ts";

export const PLAYGROUND_FILE = "playground.html";
const MAX_PAGE_BYTES = 5_000_000;
/** For the markup around the scripts and the traces. */
const SLACK_BYTES = 100_000;
/** All that the scripts are made from. */
const SOURCES = "core pipelines playground mod.ts deno.json deno.lock LICENSE " +
  "data/traces/synthetic.json data/traces/manifest.json";

export interface Scripts {
  readonly page: string;
  readonly worker: string;
}

/** Unless they are cached, this takes some seconds on another thread. */
export async function scriptsOf(cache?: Cache): Promise<Scripts> {
  const key = sourceDigest(SOURCES.split(" "));
  const stored = cache?.get(key);
  if (stored) return JSON.parse(new TextDecoder().decode(stored));
  const bundler = new Worker(new URL("./bundle.ts", import.meta.url), { type: "module" });
  const { page, worker } = await new Promise<Scripts>((resolve) => {
    bundler.onmessage = ({ data }) => resolve(data);
  });
  bundler.terminate();
  // Either of these would end a script element, or change where it ends.
  const safe = page.replace(/<(?=\/script|!--)/gi, "\\x3C").replace(/\r\n?/g, "\n");
  cache?.put(key, new TextEncoder().encode(JSON.stringify({ page: safe, worker })));
  return { page: safe, worker };
}

const textOf = (path: string): string => readFileSync(new URL(path, import.meta.url), "utf8");

export interface Playground extends Companion {
  readonly html: string;
  /** Lines for standard error. */
  readonly notes: readonly string[];
}

export function playgroundOf(set: TraceSet, { page, worker }: Scripts): Playground {
  const scriptBytes = new TextEncoder().encode(page + JSON.stringify(worker)).length;
  const held = heldOf(set, MAX_PAGE_BYTES - SLACK_BYTES - scriptBytes);
  const notes = set.traces
    .filter(({ name }) => set.kind !== "synthetic" && !held.some((each) => each.name === name))
    .map(({ name }) => `note: ${name} does not fit in the playground; drop its file on the page`);
  const data: PageData = {
    worker,
    example: textOf("../../examples/delay_target.ts").replace(/^\/\/ +deno task .*\n/gm, ""),
    areRecordings: set.kind === "recorded",
    uplink: set.uplink,
    held,
  };
  // A worker inherits this policy. It may evaluate a controller, and can connect to nothing.
  const policy = "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; " +
    "style-src 'unsafe-inline'; worker-src blob:; script-src 'unsafe-eval' " +
    `'sha256-${createHash("sha256").update(page).digest("base64")}'`;
  const html = markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${new Html(policy)}">
<title>ABC playground</title><link rel="icon" href="data:,">
<style>${new Html(textOf("../ui/style.css"))}</style></head>
<body><noscript>The playground runs the simulator in this page, which needs JavaScript.</noscript>
<div id="app"></div>
<script type="application/json" id="data">${embeddedJson(JSON.stringify(data))}</script>
<script>${new Html(page)}</script></body></html>
`.source;
  const linkTo = (figure: string, traceSet = set.name): string | undefined => {
    const start = traceSet === set.name ? startFor(figure) : undefined;
    return start && `${PLAYGROUND_FILE}#start=${start.id}`;
  };
  return { file: PLAYGROUND_FILE, html, notes, linkTo };
}
