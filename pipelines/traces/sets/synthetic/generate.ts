import models from "../../../../data/traces/synthetic.json" with { type: "json" };
import type { LoadedTrace } from "../../types.ts";
import { generate, type LinkModel } from "./model.ts";

const MODELS: Readonly<Record<string, LinkModel>> = models;

/** `Verizon-LTE-short.down` becomes `syn-Verizon-short.down`. */
export function syntheticName(recording: string): string {
  return `syn-${recording.replace("-LTE", "")}`;
}

/** The generated trace that takes the place of one of the paper's recordings. */
export function syntheticFor(recording: string): LoadedTrace {
  return {
    name: syntheticName(recording),
    trace: generate(MODELS[recording], recording),
    format: "synthetic",
    how: `generated from a few statistics of ${recording}`,
  };
}
