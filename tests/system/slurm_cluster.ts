/** A real Slurm of one node, with a network, a host name, a key and state of its own. */
import { existsSync } from "node:fs";
import { launch, succeed, until } from "../support/sweep.ts";

export const CAN_RUN_SLURM = Deno.build.os === "linux" && Deno.uid() === 0 &&
  ["slurmctld", "slurmd", "munged"].every((name) => existsSync(`/usr/sbin/${name}`));

export const MAX_ARRAY_SIZE = 3;
const NODE = "node0";
/** From the range kept for documentation (RFC 5737). It exists only inside the namespace. */
const ADDRESS = "192.0.2.1";

function config(folder) {
  return `ClusterName=test
SlurmctldHost=${NODE}(${ADDRESS})
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=${MAX_ARRAY_SIZE}
MailProg=/bin/true
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
NodeName=${NODE} NodeAddr=${ADDRESS} CPUs=${MAX_ARRAY_SIZE}
PartitionName=main Nodes=${NODE} Default=YES
PartitionName=short Nodes=${NODE}
`;
}

export class Cluster {
  #folder = Deno.makeTempDirSync({ prefix: "abcsim-slurm-" });
  /** In order of starting. The first holds the namespaces. */
  #processes = [];

  async start() {
    const folder = this.#folder;
    Deno.chmodSync(folder, 0o755);
    Deno.writeTextFileSync(`${folder}/slurm.conf`, config(folder));
    const holder = launch("unshare", ["--net", "--uts", "sleep", "600"]);
    this.#processes.push(holder);
    // Until unshare has become sleep, entering its namespaces would mean the machine's own.
    const name = `/proc/${holder.child.pid}/comm`;
    await until("the namespace", () => Deno.readTextFileSync(name) === "sleep\n");
    for (
      const command of [
        `hostname ${NODE}`,
        "ip link set lo up",
        "ip link add near type veth peer name far",
        `ip address add ${ADDRESS}/32 dev near`,
        "ip link set near up",
        "ip link set far up",
      ]
    ) await this.run(...command.split(" "));

    Deno.writeFileSync(`${folder}/munge.key`, crypto.getRandomValues(new Uint8Array(128)), {
      mode: 0o600,
    });
    const files = ["key", "pid", "log", "seed"].map((n) => `--${n}-file=${folder}/munge.${n}`);
    this.#daemon("munged", "--foreground", `--socket=${folder}/munge.socket`, ...files);
    await until("munged", () => existsSync(`${folder}/munge.socket`));
    this.#daemon("slurmctld", "-D");
    this.#daemon("slurmd", "-D", "-N", NODE);
    await until("an idle node", async () => {
      return (await this.launch(["sinfo", "-h", "-o", "%T"]).done).stdout === "idle\n";
    });
  }

  /** Starts a command where it can reach the cluster. The child is the command itself. */
  launch(command, options = {}) {
    return launch(...this.#inside(command, options));
  }

  run(...command) {
    return succeed(...this.#inside(command, {}));
  }

  async stop() {
    if (existsSync(`${this.#folder}/slurmd.pid`)) {
      await this.launch(["scancel", "--user=root"]).done;
      await until("an empty queue", async () => !(await this.launch(["squeue", "-h"]).done).stdout)
        .catch(console.error);
    }
    for (const { child, done } of this.#processes.reverse()) {
      try {
        child.kill("SIGTERM");
      } catch {
        console.error((await done).stderr);
      }
      await done;
    }
    Deno.removeSync(this.#folder, { recursive: true });
  }

  #daemon(name, ...args) {
    this.#processes.push(this.launch([`/usr/sbin/${name}`, ...args]));
  }

  #inside(command, options) {
    const enter = [`--target=${this.#processes[0].child.pid}`, "--net", "--uts", "--"];
    const env = { ...options.env, SLURM_CONF: `${this.#folder}/slurm.conf` };
    return ["nsenter", [...enter, ...command], { ...options, env }];
  }
}
