/** A thread of the page: it simulates, or reads a file. A newer request ends the one before. */
import { messageOf } from "../../core/input/errors.ts";
import type { Content } from "../../pipelines/traces/bytes.ts";
import type { DelayOptions } from "../../pipelines/traces/types.ts";
import { type Job, work } from "./job.ts";
import { lineOf } from "./script.ts";
import { type Kind, readAs, surveyOf } from "./survey.ts";

export type Task =
  | { readonly kind: "simulate"; readonly job: Job }
  | { readonly kind: "survey"; file: Content; name: string }
  | { readonly kind: Kind; file: Content; name: string; options: DelayOptions };

/** Without a task, it only ends the one before. */
export interface Request {
  readonly id: number;
  readonly task?: Task;
}

/** With neither a value nor an error, it is a sign of life. */
export interface Reply {
  readonly id: number;
  readonly value?: unknown;
  readonly error?: string;
  /** The share of a simulation that is done. */
  readonly progress?: number;
}

/** How long a run goes on before it looks for a newer request. */
const SLICE_MS = 12;

const scope = self as unknown as {
  postMessage(reply: Reply): void;
  onmessage(event: { data: Request }): void;
};
let latest = 0;

/** Lets waiting messages in. A timer would do so too, but only after some milliseconds. */
function pause(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => port1.onmessage = () => resolve(port1.close()));
}

async function perform(id: number, task: Task): Promise<unknown> {
  if (task.kind === "survey") return await surveyOf(task.file, task.name);
  if (task.kind !== "simulate") return await readAs(task.kind, task.file, task.name, task.options);
  const steps = work(task.job);
  for (let pauseAtMs = 0, progress = 0;;) {
    if (performance.now() >= pauseAtMs) {
      await pause();
      if (id !== latest) return undefined;
      scope.postMessage({ id, progress });
      pauseAtMs = performance.now() + SLICE_MS;
    }
    const step = steps.next();
    if (step.done) return step.value;
    progress = step.value;
  }
}

scope.onmessage = async ({ data: { id, task } }) => {
  latest = id;
  scope.postMessage({ id });
  try {
    if (task) scope.postMessage({ id, value: await perform(id, task) });
  } catch (error) {
    const script = task?.kind === "simulate" ? task.job.script : undefined;
    scope.postMessage({ id, error: messageOf(error) + (script ? lineOf(script, error) : "") });
  }
};
