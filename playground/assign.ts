/** Decides which of the files that were opened together goes to which setting. */
import { FILE_SETTINGS, type FileSetting } from "../pipelines/experiments/settings/experiment.ts";
import type { Kind, Survey } from "./run/survey.ts";

export interface Surveyed extends Survey {
  readonly name: string;
}

export const kindOf = (setting: FileSetting): Kind => setting === "delay" ? "delay" : "trace";

/**
 * A setting gets a file only if no other file has as good a claim, so the order does not matter.
 * `awaited` has the names of the files that the state names and the page lacks.
 */
export function assign<T extends Surveyed>(
  files: readonly T[],
  awaited: Partial<Record<FileSetting, string>> = {},
): Partial<Record<FileSetting, T>> {
  const only = (claimants: T[]): T | undefined => claimants.length === 1 ? claimants[0] : undefined;
  const named: Partial<Record<FileSetting, T>> = Object.fromEntries(
    FILE_SETTINGS.map((
      setting,
    ) => [setting, only(files.filter(({ name }) => name === awaited[setting]))])
      .filter(([, file]) => file),
  );
  const free = files.filter((file) => !Object.values(named).includes(file));
  const gives = ({ holds, reads }: T, kind: Kind): boolean =>
    holds === kind || (holds === "both" && reads[kind]?.loaded !== undefined);
  /** A file that could not be read as it is does not stand in the way of one that could. */
  const best = (claimants: T[], kind: Kind): T | undefined => {
    const read = claimants.filter(({ reads }) => reads[kind]?.loaded);
    return only(read.length > 0 ? read : claimants);
  };

  const ofRates = named.trace ? [] : free.filter((file) => gives(file, "trace"));
  const ofDelays = free.filter((file) => gives(file, "delay") && !gives(file, "trace"));
  // Two bare columns would do for either kind. As for `sim`, they are a trace if they read as one.
  const bare = named.trace
    ? []
    : free.filter(({ holds, reads }) => holds === "either" && reads.trace?.loaded);
  const trace = best(ofRates.length > 0 ? ofRates : bare, "trace"), delay = best(ofDelays, "delay");
  return { ...(trace && { trace }), ...(delay && { delay }), ...named };
}
