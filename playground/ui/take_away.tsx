/// <reference lib="dom" />
/** What can be taken from the page: the command, the link, the chart and the numbers. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Result } from "../../core/metrics/result.ts";
import { jsonRow } from "../../pipelines/experiments/results/rows.ts";
import { seriesRows } from "../../pipelines/experiments/results/series.ts";
import { roundedRow, type Row, toCsv } from "../../pipelines/tables/csv.ts";
import type { Outcome } from "../run/job.ts";
import type { Results } from "../run/lab.ts";
import { usesMine } from "../state.ts";
import type { Props } from "./controls.tsx";
import { save } from "./save.ts";

const SAID_MS = 2000;

function numberRow({ row }: Outcome): Row {
  const { flows: _, ...cells } = jsonRow(row) as Row;
  return cells;
}

function timeRows({ series, row }: Outcome): Row[] {
  return seriesRows({ series } as Result, row.flows.map(({ scheme }) => scheme))
    .map((each) => roundedRow({ scheme: row.scheme, trace: row.link, ...each }));
}

function Copy({ name, text }: { name: string; text(): string }): JSX.Element {
  const [said, setSaid] = useState<string>();
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text());
      setSaid("Copied");
    } catch {
      setSaid("The browser forbids copying");
    }
    setTimeout(() => setSaid(undefined), SAID_MS);
  };
  return <button type="button" onClick={copy} aria-live="polite">{said ?? `Copy ${name}`}</button>;
}

export function TakeAway({ session, results }: Props & { results: Results }): JSX.Element {
  const outcomes = results.attempts.flatMap(({ outcome }) => outcome ?? []);
  const svg = (): string =>
    new XMLSerializer().serializeToString(document.getElementById("chart")!);
  const code = results.state.code ?? session.lab.data.example;
  const files: [label: string, name: string, type: string, text: () => string][] = [
    ["chart", "playground.svg", "image/svg+xml", svg],
    ["CSV", "playground.csv", "text/csv", () => toCsv(outcomes.map(numberRow))],
    ["series", "playground-series.csv", "text/csv", () => toCsv(outcomes.flatMap(timeRows))],
    [
      "JSON",
      "playground.json",
      "application/json",
      () => JSON.stringify(outcomes.map(({ row }) => jsonRow(row)), null, 2) + "\n",
    ],
  ];
  if (usesMine(results.state)) files.push(["mine.ts", "mine.ts", "text/plain", () => code]);
  return (
    <section class="card" aria-label="Take it with you">
      <h2>The same numbers from a terminal</h2>
      <pre id="command">{results.command}</pre>
      <p class="buttons">
        <Copy name="command" text={() => results.command} />
        <Copy name="link" text={() => location.href} />
        {files.map(([label, name, type, text]) => (
          <button
            type="button"
            key={name}
            disabled={(outcomes.length === 0 || !results.isWhole) && name !== "mine.ts"}
            onClick={() => save(name, type, text())}
          >
            Save {label}
          </button>
        ))}
      </p>
    </section>
  );
}
