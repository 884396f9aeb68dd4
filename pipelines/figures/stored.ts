/** Figures that were made earlier, and are read back from their CSV. */
import { fromCsv, type Row } from "../tables/csv.ts";
import type { Figure } from "./figure.ts";
import { FIGURES } from "./index.ts";

/** The paper's own figures: those with claims to judge. */
export const PAPER_FIGURES: readonly Figure[] = FIGURES.filter((figure) => figure.claims);

/** The rows of a figure's CSV, with its numbers as numbers and its empty cells as null. */
export function rowsFrom(csv: string): Row[] {
  const cell = (text: string): Row[string] =>
    text === "" ? null : Number.isFinite(Number(text)) ? Number(text) : text;
  return fromCsv(csv).map((row) =>
    Object.fromEntries(Object.entries(row).map(([key, text]) => [key, cell(text)]))
  );
}
