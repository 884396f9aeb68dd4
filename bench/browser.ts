/** Debian's Chromium with no network, for the benchmark, the tests and the README's picture. */
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const QUIET = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
];

export async function launchChromium(): Promise<Browser> {
  const executablePath = (Deno.env.get("PATH") ?? "").split(delimiter)
    .map((folder) => join(folder, "chromium")).find((path) => existsSync(path));
  if (executablePath) return await chromium.launch({ executablePath, args: QUIET });
  throw new Error("chromium is not on the PATH; on Debian: apt-get install chromium");
}
