/** Checks a flow's source. */
import * as check from "../input/check.ts";
import { type Path, refuse, unknownName } from "../input/errors.ts";
import { LIMITS } from "../input/limits.ts";
import { SIZE_DEFAULTS } from "../transport/flow_sizes.ts";
import type { SizeTable, SourceSpec, Workload } from "./scenario.ts";

const { integer, list, number, oneOf, optional } = check;

export const SIZE_DISTRIBUTIONS: readonly string[] = ["pareto", "lognormal"];

const span = number(0.001, LIMITS.durationS);
const bytes = integer(1, Number.MAX_SAFE_INTEGER);
const perS = number(1e-6, LIMITS.flowsPerS);

/** What is wrong with a point of a table of sizes, given the point before it. */
export function flawOfPoint(point: SizeTable[number], before = [0, 0]): string | undefined {
  const [size, probability] = point;
  if (!(size >= 0 && size <= LIMITS.tableBytes)) {
    return `a size must be from 0 to ${LIMITS.tableBytes} bytes, not ${size}`;
  }
  if (size < before[0]) return `the sizes must not fall, but ${size} follows ${before[0]}`;
  if (probability < before[1]) {
    return `cumulative probabilities must not fall, but ${probability} follows ${before[1]}`;
  }
  return undefined;
}

function checkSizes(value: unknown, path: Path): void {
  if (typeof value === "string") {
    if (!SIZE_DISTRIBUTIONS.includes(value)) {
      refuse(path, unknownName("distribution", value, SIZE_DISTRIBUTIONS));
    }
    return;
  }
  list(list(number(0, Infinity), 2, 2), 1, LIMITS.tablePoints)(value, path);
  const table = value as SizeTable;
  table.forEach((point, index) => {
    const flaw = flawOfPoint(point, table[index - 1]);
    if (flaw) refuse([...path, index], flaw);
  });
  const [largestBytes, last] = table.find(([, upTo]) => upTo >= 1) ?? table.at(-1)!;
  if (last !== 1 || table.at(-1)![1] !== 1) refuse(path, "the last probability must be 1");
  if (largestBytes < 1) refuse(path, "all sizes are under one byte");
}

/** The fields of each kind of source. */
export const SOURCE_FIELDS: Record<string, Record<string, check.Check>> = {
  "backlogged": {},
  "finite": { bytes },
  "on-off": { onS: span, offS: span },
  "poisson": { bytes, perS },
  "periodic": { bytes, perS },
  "short-flows": {
    bytes: optional(bytes),
    perS: optional(perS),
    sizes: optional(checkSizes),
    load: optional(number(1e-6, 1)),
    shape: optional(number(0.5, 10)),
    maxBytes: optional(bytes),
    sigma: optional(number(0, 4)),
  },
};

function checkWorkload(workload: Workload, path: Path): void {
  const { sizes, bytes, maxBytes = Infinity } = workload;
  if (sizes === undefined && bytes === undefined) refuse(path, "short-flows needs bytes or sizes");
  if ((workload.perS === undefined) === (workload.load === undefined)) {
    refuse(path, "short-flows needs either perS or load");
  }
  if (Array.isArray(sizes) && bytes !== undefined) {
    refuse([...path, "bytes"], "does not apply to sizes from a table");
  }
  const owners = { shape: "pareto", maxBytes: "pareto", sigma: "lognormal" };
  for (const [name, distribution] of Object.entries(owners)) {
    if (workload[name as keyof Workload] === undefined || sizes === distribution) continue;
    refuse([...path, name], `applies only to sizes=${distribution}`);
  }
  const meanBytes = bytes ?? SIZE_DEFAULTS.bytes;
  if (maxBytes <= meanBytes) refuse([...path, "maxBytes"], `must be above the mean, ${meanBytes}`);
}

export function checkSource(value: unknown, path: Path): asserts value is SourceSpec {
  oneOf(SOURCE_FIELDS)(value, path);
  const source = value as SourceSpec;
  if (source.kind === "short-flows") checkWorkload(source, path);
}
