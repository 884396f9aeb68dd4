import config from "../../deno.json" with { type: "json" };

/** Deno's argument that tunes V8, as the tasks have it. docs/performance.md has the reasons. */
export const V8_FLAGS: string = /--v8-flags=\S+/.exec(config.tasks.abcsim)![0];
