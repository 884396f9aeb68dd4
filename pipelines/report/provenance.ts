/** `provenance.json`: how each figure in a folder of results came to be. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { AbcVariant } from "../../core/abc/variant.ts";
import { InputError, messageOf } from "../../core/input/errors.ts";
import { type Claim, VERDICTS } from "../claims/claims.ts";
import type { Table } from "../tables/tables.ts";
import { describeSet, type TraceSet } from "../traces/sets/sets.ts";

/** Raise it when `provenance.json` changes by more than an optional field, and teach `readRecords` the old one. */
const FORMAT_VERSION = 1;
export const PROVENANCE = "provenance.json";

/** How one figure in the folder came to be, and what a later run needs to report on it. */
export interface FigureRecord {
  readonly id: string;
  readonly versions: Readonly<Record<string, string>>;
  /** Absent if the figure uses no trace. `hashes` are SHA-256 of the delivery opportunities. */
  readonly traceSet?: Pick<TraceSet, "name" | "kind"> & { hashes: Record<string, string> };
  /** The variant of ABC that it was made with. Absent for the printed one. */
  readonly abc?: AbcVariant;
  /** SHA-256 of the code of each user's scheme in it. */
  readonly userSchemes: Readonly<Record<string, string>>;
  readonly seeds: readonly number[];
  /** Remakes it. Folders and files of the user's go by their base names. */
  readonly command: string;
  readonly notes: readonly string[];
  readonly claims: readonly Claim[];
  /** What its results say of the paper's conclusion. Absent in results of earlier releases. */
  readonly finding?: string;
  readonly answer?: string;
  readonly table?: Table;
}

export function provenanceText(records: readonly FigureRecord[]): string {
  return JSON.stringify({ format: FORMAT_VERSION, figures: records }, null, 2) + "\n";
}

function isRecord(record: FigureRecord): boolean {
  if (typeof record?.id !== "string" || typeof record.command !== "string") return false;
  if (typeof record.versions !== "object" || !Array.isArray(record.notes)) return false;
  return Array.isArray(record.claims) && record.claims.every((c) => VERDICTS.includes(c?.verdict));
}

/** The figures that earlier runs left in `folder`. */
export function readRecords(folder: string): FigureRecord[] {
  const path = join(folder, PROVENANCE);
  if (!existsSync(path)) return [];
  try {
    const { format, figures } = JSON.parse(readFileSync(path, "utf8"));
    if (format > FORMAT_VERSION) throw new Error(`format ${format} is that of a later abcsim`);
    if (!Array.isArray(figures) || !figures.every(isRecord)) {
      throw new Error("not a list of figures");
    }
    return figures;
  } catch (error) {
    throw new InputError(
      `${path}: cannot read: ${messageOf(error)}; remove it or choose another --out`,
    );
  }
}

/** The trace sets behind `records`, each with its figures. Sets of one name differ if a trace does. */
export function setsOf(
  records: readonly FigureRecord[],
): { text: string; synthetic: boolean; ids: string[] }[] {
  const sets: { text: string; synthetic: boolean; ids: string[]; hashes: Map<string, string> }[] =
    [];
  for (const { id, traceSet } of records) {
    if (!traceSet) continue;
    const text = describeSet(traceSet);
    const hashes = Object.entries(traceSet.hashes);
    let set = sets.find((other) =>
      other.text === text &&
      hashes.every(([name, hash]) => (other.hashes.get(name) ?? hash) === hash)
    );
    if (!set) {
      sets.push(
        set = { text, synthetic: traceSet.kind === "synthetic", ids: [], hashes: new Map() },
      );
    }
    set.ids.push(id);
    for (const [name, hash] of hashes) set.hashes.set(name, hash);
  }
  return sets;
}

/** The figures that were made with the authors' variant of ABC. */
export function withAuthorsAbc(records: readonly FigureRecord[]): string[] {
  return records.filter(({ abc }) => abc === "authors").map(({ id }) => id);
}
