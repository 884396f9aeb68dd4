/** The folder of results. A run replaces the figures that it made and keeps the others. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { AbcVariant } from "../../core/abc/variant.ts";
import { chartFiles, type Format, FORMATS } from "../charts/render/render.ts";
import type { Spec } from "../charts/spec.ts";
import type { Claim } from "../claims/claims.ts";
import type { Evaluated } from "../figures/evaluate.ts";
import { FIGURES } from "../figures/index.ts";
import { type Content, PendingFile, writeFiles } from "../host/files.ts";
import { withLock } from "../host/lock.ts";
import { VERSIONS } from "../host/versions.ts";
import type { Cache } from "../run/cache.ts";
import { simulatorDigest, traceDigest } from "../run/runner.ts";
import { schemesUsedBy } from "../run/protocol.ts";
import type { UserScheme } from "../run/user_scheme.ts";
import { unique } from "../tables/stats.ts";
import { type Row, toCsv } from "../tables/csv.ts";
import { escapeMarkdown, toMarkdown } from "../tables/tables.ts";
import { toTex } from "../tables/tex.ts";
import type { TraceSet } from "../traces/sets/sets.ts";
import { type Companion, reportHtml } from "./page.ts";
import { type FigureRecord, PROVENANCE, provenanceText, readRecords } from "./provenance.ts";

export interface SaveOptions {
  readonly folder: string;
  readonly formats: readonly Format[];
  readonly set: TraceSet;
  readonly abc: AbcVariant;
  readonly userSchemes: readonly UserScheme[];
  specOf(item: Evaluated): Spec | undefined;
  /** The command that remakes a figure. */
  commandFor(item: Evaluated): string;
  /** It is bundled on another thread while the charts are drawn. */
  readonly playground: Promise<Companion & { readonly html: string }>;
  readonly cache?: Cache;
  onDrawn?(done: number, total: number): void;
}

/** Throws now what would otherwise be found only after the simulations. */
export function checkFolder(folder: string): void {
  readRecords(folder);
  new PendingFile(join(folder, PROVENANCE)).discard();
}

export function claimRows(figure: string, claims: readonly Claim[]): Row[] {
  return claims.map(({ id, claim, paper, measured, band, verdict }) => (
    { id, figure, claim, paper, measured, band, verdict }
  ));
}

function recordOf(item: Evaluated, options: SaveOptions): FigureRecord {
  const { name, kind, traces } = options.set;
  const hashes = traces.filter((each) => item.traces.includes(each.name))
    .map((each) => [each.name, traceDigest(each.trace)]);
  const users = unique(
    item.runs.flatMap(({ scenario }) => schemesUsedBy(scenario, options.userSchemes)),
  );
  return {
    id: item.figure.id,
    versions: { ...VERSIONS, simulator: simulatorDigest() },
    ...(hashes.length > 0 && { traceSet: { name, kind, hashes: Object.fromEntries(hashes) } }),
    ...(options.abc !== "paper" && { abc: options.abc }),
    userSchemes: Object.fromEntries(users.map((user) => [user.scheme.id, user.codeDigest])),
    seeds: item.seeds,
    command: options.commandFor(item),
    notes: item.notes,
    claims: item.claims,
    ...(item.finding && { finding: item.finding }),
    ...(item.answer && { answer: item.answer }),
    ...(item.table && { table: item.table }),
  };
}

async function filesOf(item: Evaluated, options: SaveOptions): Promise<[string, Content][]> {
  const { figure: { id, title }, rows, table, notes, answer, heading } = item;
  const spec = options.specOf(item);
  const files: [string, Content][] = [[`${id}.csv`, toCsv(rows)]];
  if (spec) files.push(...await chartFiles(id, spec, options.formats, options.cache));
  if (table) {
    const above = [title, ...notes].map((line) => `${escapeMarkdown(line)}\n\n`).join("");
    const below = answer ? `\n${escapeMarkdown(answer)}\n` : "";
    files.push([`${id}.md`, above + toMarkdown(table) + below], [
      `${id}.tex`,
      toTex(table, [title, ...notes], heading.warnings ?? []),
    ]);
  }
  return files;
}

/** Writes the figures, `claims.csv`, `provenance.json` and the report; returns all that the folder now has. */
export async function saveResults(
  items: readonly Evaluated[],
  options: SaveOptions,
): Promise<FigureRecord[]> {
  const { folder } = options;
  const files = new Map<string, Content>();
  for (const [index, item] of items.entries()) {
    options.onDrawn?.(index, items.length);
    for (const [name, content] of await filesOf(item, options)) files.set(name, content);
  }
  options.onDrawn?.(items.length, items.length);
  const playground = await options.playground;
  const earlier = (name: string): string | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : undefined;
  const textOf = (name: string): string | undefined => files.get(name) as string ?? earlier(name);

  return await withLock(folder, () => {
    const all = [...readRecords(folder), ...items.map((item) => recordOf(item, options))];
    const byId = new Map(all.map((record) => [record.id, record]));
    const rank = ({ id }: FigureRecord): number => FIGURES.findIndex((figure) => figure.id === id);
    const records = [...byId.values()].sort((a, b) => rank(a) - rank(b));
    const claims = records.flatMap(({ id, claims, traceSet, abc }) =>
      claimRows(id, claims).map((row, i) => {
        const { held = null, repeats } = claims[i];
        return {
          ...row,
          traces: traceSet?.name ?? "",
          ...(repeats && { held, repeats }),
          ...(abc && { abc }),
        };
      })
    );
    // A picture in a format that was not asked for this time would go on showing the old run.
    const outdated = items.filter(({ figure: { id } }) => {
      const spec = earlier(`${id}.vl.json`);
      return spec !== undefined && spec !== files.get(`${id}.vl.json`);
    }).flatMap(({ figure }) => FORMATS.map((format) => `${figure.id}.${format}`));
    files.set("claims.csv", toCsv(claims));
    files.set("index.html", reportHtml(records, textOf, simulatorDigest(), playground));
    files.set(playground.file, playground.html);
    files.set(PROVENANCE, provenanceText(records));
    writeFiles([...files].map(([name, content]) => [join(folder, name), content]));
    for (const name of outdated) if (!files.has(name)) rmSync(join(folder, name), { force: true });
    return records;
  });
}
