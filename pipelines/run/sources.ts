/** The code of a user's scheme: its file, and the local files that it imports. */
import { readFileSync, statSync } from "node:fs";
import { isBuiltin } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import config from "../../deno.json" with { type: "json" };
import { digest } from "./digest.ts";

export interface Sources {
  /** Does not depend on where the files are. */
  readonly codeDigest: string;
  /** Set if the code can reach something that the digest does not cover, nor a worker see. */
  readonly unfollowed?: string;
}

/** White space and comments. */
const GAP = String.raw`(?:\s|/\*(?:[^*]|\*(?!/))*\*/|//[^\n]*\n)*`;
/** Looking ahead, so that a match in a comment or a string hides no real import. */
const IMPORT = new RegExp(
  String.raw`\b(?=(?:from|import)${GAP}(?:\(${GAP})?(?:"([^"\n]*)"|'([^'\n]*)'))`,
  "g",
);
/** Ways to load what no fixed name tells. */
const COMPUTED = new RegExp(
  String.raw`\bimport${GAP}\((?!${GAP}(?:"[^"\n]*"|'[^'\n]*')${GAP}[,)])|` +
    String.raw`\brequire\(|\b(?:readTrace|loadTraceSet|loadScheme)\b`,
);
/** Modules that only compute. */
const PURE = /^(node:)?(assert|buffer|path|url|zlib)(\/\w+)?$|^abcsim$/;
/** Any other module that can be imported; the rest of what `IMPORT` finds is prose. */
const FOREIGN = /^(node|npm|jsr|https?|data|blob):|^#|\\/;

const LIBRARY = new URL("../../mod.ts", import.meta.url).href;

export function sourcesOf(path: string): Sources {
  const files = new Map<string, string>();
  let unfollowed: string | undefined;
  const visit = (url: URL): void => {
    const file = fileURLToPath(url);
    if (url.href === LIBRARY || files.has(file) || !isFile(file)) return;
    files.set(file, readFileSync(file, "latin1"));
    if (file.endsWith(".json")) return;
    const text = readFileSync(file, "utf8");
    const computed = COMPUTED.exec(text)?.[0];
    if (computed) unfollowed ??= computed.endsWith("(") ? `${computed}…)` : computed;
    for (const [, double, single] of text.matchAll(IMPORT)) {
      const name = double ?? single;
      if (PURE.test(name)) continue;
      if (
        FOREIGN.test(name) || isBuiltin(name) || Object.hasOwn(config.imports, name.split("/")[0])
      ) {
        unfollowed ??= name;
      } else if (/^(\.{0,2}\/(?!\/)|file:\/\/\/)/.test(name) && !/%2f/i.test(name)) {
        visit(new URL(name.replace(/%(?![\da-f]{2})/gi, "%25"), url));
      }
    }
  };
  visit(pathToFileURL(path));
  return { codeDigest: digest(...files.values()), unfollowed };
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
