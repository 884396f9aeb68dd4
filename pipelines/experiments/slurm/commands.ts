/** Slurm's commands. Each is started directly, never through a shell. */
import { InputError } from "../../../core/input/errors.ts";
import { reasonOf } from "../../host/files.ts";
import { outputOf } from "../../host/interrupt.ts";

export interface Job {
  readonly id: string;
  /** Set if it was sent to another cluster. */
  readonly cluster?: string;
}

/** Slurm's own default, for a site that does not let us ask. */
const DEFAULT_MAX_ARRAY_SIZE = 1001;
/** Options that would change the array, replace its script or hide its id. */
const RESERVED = /^(--(arr(ay?)?|wrap?|quiet)(=|$)|-a|-Q$)/;

interface Answer {
  readonly ok: boolean;
  readonly text: string;
  /** What it wrote to standard error, on one line. */
  readonly complaint: string;
}

async function call(name: string, args: readonly string[], cwd?: string): Promise<Answer> {
  // These variables filter what squeue lists, and could hide a job that is still there.
  const env = Object.entries(Deno.env.toObject()).filter(([key]) => !key.startsWith("SQUEUE_"));
  const options = { args: [...args], cwd, env: Object.fromEntries(env), clearEnv: true };
  try {
    const { code, stdout, stderr } = await outputOf(name, options);
    const [text, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes).trim());
    const lines = errors.split(/\s*\n/).map((line) => line.replace(`${name}: error: `, ""));
    return { ok: code === 0, text, complaint: lines.join("; ") || `exit status ${code}` };
  } catch (error) {
    throw new InputError(
      error instanceof Deno.errors.NotFound
        ? `--slurm: ${name} is not on the PATH; run this on a machine that can submit Slurm jobs`
        : `--slurm: cannot start ${name}: ${reasonOf(error)}`,
    );
  }
}

export function checkSbatchOptions(options: readonly string[]): void {
  const reserved = options.find((option) => RESERVED.test(option));
  if (!reserved) return;
  throw new InputError(
    `--slurm: sbatch's ${reserved} cannot be passed on, since abcsim makes and follows the array ` +
      "itself; --tasks sets its size",
  );
}

/** The clusters to which sbatch may send a job, with commas between; unset for the local one. */
export function clustersOf(sbatchOptions: readonly string[]): string | undefined {
  const options = sbatchOptions.join(" ").matchAll(/(?:^| )(?:--clusters?[= ]|-M ?)([^ ]+)/g);
  return [...options].at(-1)?.[1] || Deno.env.get("SBATCH_CLUSTERS") ||
    Deno.env.get("SLURM_CLUSTERS") || undefined;
}

function on(clusters: string | undefined): string[] {
  return clusters ? [`--clusters=${clusters}`] : [];
}

/** The maximum number of tasks that one array may have, on whichever of `clusters` it lands. */
export async function maxArrayTasks(clusters: string | undefined): Promise<number> {
  const limits = await Promise.all((clusters?.split(",") ?? [undefined]).map(async (cluster) => {
    const config = await call("scontrol", [...on(cluster), "show", "config"])
      .then(({ text }) => text, () => "");
    const size = Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE);
    if (size === 0) {
      throw new InputError("--slurm: this cluster has no job arrays (MaxArraySize=0)");
    }
    return Math.min(size, Number(/\bmax_array_tasks=(\d+)/.exec(config)?.[1] ?? size));
  }));
  return Math.min(...limits);
}

/** The job, or else why sbatch named none. That does not prove that Slurm has none. */
export async function submit(args: readonly string[], cwd: string): Promise<Job | string> {
  const { ok, text, complaint } = await call("sbatch", ["--parsable", ...args], cwd);
  if (!ok) return `sbatch failed: ${complaint}`;
  // Sites wrap sbatch in scripts that print lines of their own.
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(text) ?? [];
  return id
    ? { id, cluster }
    : `sbatch gave no job id: ${text.replaceAll("\n", "; ") || complaint}`;
}

/** The job in the queue that runs `script`, if there is one, or else why Slurm does not say. */
export async function jobRunning(
  script: string,
  clusters: string | undefined,
): Promise<Job | undefined | string> {
  const args = [...on(clusters), "--me", "--all", "--format=%F|%o|"];
  // With its header, the list names each cluster.
  const { ok, text, complaint } = await call("squeue", args);
  if (!ok) return complaint;
  const at = text.indexOf(`|${script}|`);
  if (at < 0) return undefined;
  const before = text.slice(0, at);
  const cluster = [...before.matchAll(/^CLUSTER: (\S+)/gm)].at(-1)?.[1];
  return { id: before.slice(before.lastIndexOf("\n") + 1).trim(), cluster };
}

/** Whether any task of the job is waiting or running, or else why Slurm does not say. */
export async function isActive({ id, cluster }: Job): Promise<boolean | string> {
  const { ok, text, complaint } = await call("squeue", [
    ...on(cluster),
    "--noheader",
    "--all",
    "--format=%F",
    `--jobs=${id}`,
  ]);
  if (ok) return text.split(/\s+/).includes(id);
  // Slurm forgets a job some minutes after its end.
  return /invalid job id/i.test(complaint) ? false : complaint;
}
