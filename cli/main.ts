/** The entry point. */
import { interruptibly } from "../pipelines/host/interrupt.ts";
import { run } from "./program.ts";

await interruptibly(() => run(Deno.args));
