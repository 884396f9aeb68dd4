/**
 * The CSV file of `--series`, in memory that does not grow with the runs. Its header needs every
 * run's probes, and its rows go flow by flow, so the values first wait in a temporary file.
 */
import type { Series } from "../../../core/metrics/result.ts";
import { PendingFile, writeFile } from "../../host/files.ts";
import { csvLine } from "../../tables/csv.ts";
import { rounded, unique } from "../../tables/stats.ts";
import { fileColumns } from "./series.ts";

export interface SeriesRun {
  readonly scheme: string;
  readonly trace: string;
  readonly flowLabels: readonly string[];
  /** Hands over the run's series, whole or in consecutive parts. */
  give(take: (part: Series) => void): void;
}

/** One flow's values in one part, column after column. NaN stands for a gap. */
interface Block {
  readonly offset: number;
  readonly bins: number;
  /** It has this many of the flow's `stored` columns, since a probe may first appear later. */
  readonly width: number;
}

interface StoredFlow {
  /** The cells that begin each of its rows. */
  readonly head: string;
  readonly binMs: number;
  readonly blocks: Block[];
  /** The names of its columns, as the blocks order them and as the CSV file does. */
  stored: string[];
  shown: string[];
}

const HEAD_COLUMNS = ["scheme", "trace", "flow", "flow_scheme", "time_s"];
/** Text is written once there is this much. */
const PIECE_CHARS = 1 << 16;

function storeAll(runs: readonly SeriesRun[], store: PendingFile): StoredFlow[] {
  let offset = 0;
  return runs.flatMap(({ scheme, trace, flowLabels, give }) => {
    const flows: StoredFlow[] = [];
    give((part) => {
      const bins = part.queueMs.length;
      flowLabels.forEach((label, index) => {
        const flow = flows[index] ??= {
          head: csvLine([scheme, trace, index, label]),
          binMs: part.binMs,
          blocks: [],
          stored: [],
          shown: [],
        };
        const columns = fileColumns(part, index);
        if (columns.length > flow.shown.length) {
          flow.shown = columns.map(({ name }) => name);
          flow.stored = unique([...flow.stored, ...flow.shown]);
        }
        const block = new Float64Array(columns.length * bins);
        for (const { name, values } of columns) {
          const start = flow.stored.indexOf(name) * bins;
          for (let bin = 0; bin < bins; bin++) block[start + bin] = values[bin] ?? NaN;
        }
        store.write(new Uint8Array(block.buffer));
        flow.blocks.push({ offset, bins, width: columns.length });
        offset += block.byteLength;
      });
    });
    return flows;
  });
}

/** Writes a column's cells, each after its comma. Most are the same as the one above. */
function cellWriter(): (value: number) => string {
  let [last, text] = [NaN, ","];
  return (value) => {
    if (!Number.isFinite(value)) return ",";
    if (value !== last) [last, text] = [value, `,${rounded(value)}`];
    return text;
  };
}

function* csvPieces(flows: readonly StoredFlow[], store: PendingFile): Generator<string> {
  const names = unique(flows.flatMap((flow) => flow.shown));
  const cells = names.map(cellWriter);
  let text = csvLine([...HEAD_COLUMNS, ...names]) + "\n";
  for (const { head, binMs, blocks, stored } of flows) {
    const places = names.map((name) => stored.indexOf(name));
    let row = 0;
    for (const { offset, bins, width } of blocks) {
      const block = new Float64Array(width * bins);
      store.read(new Uint8Array(block.buffer), offset);
      for (let bin = 0; bin < bins; bin++) {
        text += `${head},${row++ * binMs / 1000}`;
        for (let column = 0; column < places.length; column++) {
          const place = places[column];
          text += place < 0 || place >= width ? "," : cells[column](block[place * bins + bin]);
        }
        text += "\n";
        if (text.length < PIECE_CHARS) continue;
        yield text;
        text = "";
      }
    }
  }
  yield text;
}

/** The file appears whole or not at all. Its rows are those of `seriesRows`, rounded. */
export function writeSeries(path: string, runs: readonly SeriesRun[]): void {
  const store = new PendingFile(path);
  try {
    writeFile(path, csvPieces(storeAll(runs, store), store));
  } finally {
    store.discard();
  }
}
