/** `playground`: the simulator in one page. */
import { join } from "node:path";
import type { Command } from "commander";
import { writeFile } from "../pipelines/host/files.ts";
import { userPath } from "../pipelines/host/user_path.ts";
import { describeSet, loadTraceSet } from "../pipelines/traces/sets/sets.ts";
import { PLAYGROUND_FILE, playgroundOf, scriptsOf } from "../playground/build/page.ts";
import {
  cacheOf,
  noteCacheFailure,
  readOptionsOf,
  traceSetOption,
  withReadFlags,
} from "./options.ts";
import { note } from "./terminal.ts";

interface Flags {
  out: string;
  traces?: string;
  cache: boolean;
}

async function makePlayground(flags: Flags): Promise<void> {
  const set = await loadTraceSet(flags.traces, readOptionsOf(flags));
  [describeSet(set), ...set.notes].forEach(note);
  const cache = cacheOf(flags);
  const { html, notes } = playgroundOf(set, await scriptsOf(cache));
  const path = flags.out.endsWith(".html") ? flags.out : join(flags.out, PLAYGROUND_FILE);
  writeFile(userPath(path), html);
  noteCacheFailure(cache);
  [...notes, `Playground: ${path}`].forEach(note);
}

export function addPlaygroundCommand(program: Command): void {
  const command = program.command("playground")
    .description("write the simulator as one web page that works offline")
    .option("--out <dir|file.html>", `where to write ${PLAYGROUND_FILE}`, "results")
    .addOption(traceSetOption())
    .option("--no-cache", "neither read nor write the cache of the page's scripts");
  withReadFlags(command).action(makePlayground);
}
