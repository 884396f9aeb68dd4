/** The keys of a sweep file that say which schemes its charts draw, and under what names. */
import {
  parseLabel,
  parseSelector,
  type Relabelling,
  relabelling,
  type SchemeChoice,
} from "../../charts/choice.ts";
import { splitList } from "../../run/grammar.ts";
import type { Field } from "./fields.ts";

export const CHOICE_KEYS = ["only", "labels", "label"];

/** A map from ids to names, or a list of what follows `--label`. */
function labelsOf(field: Field, folder: string): Relabelling[] {
  return field.isMap
    ? field.entries().map(([id, name]) =>
      relabelling(id, name.text(), { where: name.where, folder })
    )
    : field.items().map((item) => parseLabel(item.text(), { where: item.where, folder }));
}

export function choiceOf(keys: Partial<Record<string, Field>>, folder: string): SchemeChoice {
  if (keys.labels) keys.label?.refuse("is another name for labels; give only one of them");
  const labels = keys.labels ?? keys.label;
  return {
    only: keys.only?.items().flatMap((item) =>
      splitList(item.text()).map((text) => parseSelector(text, { where: item.where, folder }))
    ),
    labels: labels && labelsOf(labels, folder),
  };
}
