/** Builds User-Mode Linux, with driver.c inside, from Debian's source package. */
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import { InputError, RunError } from "../../core/input/errors.ts";
import { userCacheDir } from "../../pipelines/host/cache_dir.ts";
import { outputOf } from "../../pipelines/host/interrupt.ts";
import { userPath } from "../../pipelines/host/user_path.ts";
import { digest } from "../../pipelines/run/digest.ts";

const PACKAGE = "linux-source-6.12";
const TARBALL = `/usr/src/${PACKAGE}.tar.xz`;

/** Each program that the build needs, and the Debian package that has it. */
const TOOLS = {
  gcc: "build-essential",
  make: "build-essential",
  xz: "xz-utils",
  flex: "flex",
  bison: "bison",
  m4: "m4",
  bc: "bc",
};

/** All that is changed in the kernel's source, apart from adding the driver. */
const EDITS = [
  // A tick of 1 ms.
  ["arch/um/Kconfig", /(?<=config HZ\n\tint\n\tdefault )100\n/, "1000\n"],
  // Without this, a panic after boot is silent.
  ["arch/um/drivers/stderr_console.c", /\tunregister_console\(&stderr_console\);\n/, ""],
] as const;

/** The kernel's generator has no seed, so the users that matter draw from the driver's. */
const SEEDED = [
  "CFLAGS_sch_pie.o=-Dget_random_bytes=oracle_pie_bytes",
  "CFLAGS_sch_red.o=-Dget_random_u32=oracle_red_word",
  "CFLAGS_tcp_bbr.o=-Dget_random_u8=oracle_bbr_byte",
];

/** The Debian packages that the build lacks, given where it would look. */
export function missingPackages(path: string, tarball = TARBALL): string[] {
  const lacking = Object.entries(TOOLS)
    .filter(([tool]) => !path.split(delimiter).some((folder) => existsSync(join(folder, tool))));
  return [...existsSync(tarball) ? [] : [PACKAGE], ...new Set(lacking.map(([, name]) => name))];
}

async function runLogged(command: string[], folder: string, logPath: string): Promise<void> {
  const { success, stdout, stderr } = await outputOf(command[0], {
    args: command.slice(1),
    cwd: folder,
  });
  for (const output of [stdout, stderr]) appendFileSync(logPath, output);
  if (!success) throw new RunError(`building Linux: ${command[0]} failed; see ${logPath}`);
}

/** The source appears under its name only when it is whole and edited. */
async function unpack(source: string, logPath: string): Promise<void> {
  const partial = `${source}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial);
  await runLogged(["tar", "xf", TARBALL, "--strip-components=1"], partial, logPath);
  for (const [file, before, after] of EDITS) {
    const text = readFileSync(join(partial, file), "utf8");
    if (!before.test(text)) throw new RunError(`building Linux: ${file} is not as in 6.12`);
    writeFileSync(join(partial, file), text.replace(before, after));
  }
  appendFileSync(join(partial, "arch/um/drivers/Makefile"), "obj-y += oracle.o\n");
  renameSync(partial, source);
}

/** The path of the kernel, which is built unless the user's cache has it. */
export async function builtKernel(onBuild: (folder: string) => void): Promise<string> {
  if (Deno.build.os !== "linux" || Deno.build.arch !== "x86_64") {
    throw new InputError("--linux: User-Mode Linux runs only on Linux for x86-64");
  }
  const missing = missingPackages(Deno.env.get("PATH") ?? "");
  if (missing.length > 0) {
    throw new InputError(`--linux needs more: apt-get install ${missing.join(" ")}`);
  }
  const [driver, config] = ["driver.c", "kernel.config"]
    .map((name) => readFileSync(new URL(name, import.meta.url), "utf8"));
  const folder = join(userPath(userCacheDir()), "linux");
  const sourceId = digest(String(statSync(TARBALL).size), EDITS.join()).slice(0, 12);
  const kernel = join(folder, `linux-${digest(sourceId, driver, config, ...SEEDED).slice(0, 12)}`);
  if (existsSync(kernel)) return kernel;

  onBuild(folder);
  mkdirSync(folder, { recursive: true });
  using lock = await Deno.open(join(folder, "lock"), { create: true, write: true });
  await lock.lock(true);
  if (existsSync(kernel)) return kernel;
  const source = join(folder, `source-${sourceId}`);
  const logPath = join(folder, "build.log");
  writeFileSync(logPath, "");
  if (!existsSync(source)) await unpack(source, logPath);
  writeFileSync(join(source, "arch/um/drivers/oracle.c"), driver);
  writeFileSync(join(source, "oracle.config"), config);
  const make = (...args: string[]): Promise<void> =>
    runLogged(["make", "ARCH=um", ...args], source, logPath);
  await make("KCONFIG_ALLCONFIG=oracle.config", "allnoconfig");
  await make(`-j${navigator.hardwareConcurrency}`, ...SEEDED, "vmlinux");
  renameSync(join(source, "vmlinux"), kernel);
  return kernel;
}
