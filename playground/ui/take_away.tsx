/// <reference lib="dom" />
/** What can be taken from the page: the command, the link, the chart and the numbers. */
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Result } from "../../core/metrics/result.ts";
import { jsonRow } from "../../pipelines/experiments/results/rows.ts";
import { seriesRows } from "../../pipelines/experiments/results/series.ts";
import { roundedRow, type Row, toCsv } from "../../pipelines/tables/csv.ts";
import type { Command } from "../run/command.ts";
import type { Outcome } from "../run/job.ts";
import { addressOf, usesMine } from "../state.ts";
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

export function TakeAway({ session, command }: Props & { command: Command }): JSX.Element {
  const { state, results, isStale } = session;
  const attempts = results?.isWhole && !isStale ? results.attempts : [];
  const outcomes = attempts.flatMap(({ outcome }) => outcome ?? []);
  const svg = (): string =>
    new XMLSerializer().serializeToString(document.getElementById("chart")!);
  const code = state.code ?? session.lab.data.example;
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
  return (
    <section class="card" aria-label="Take it with you">
      <h2>Run these settings from a terminal</h2>
      <pre id="command">{command.text}</pre>
      {command.warnings.map((text) => <p class="warning" key={text}>{text}</p>)}
      <p class="buttons">
        <Copy name="command" text={() => command.text} />
        <Copy name="link" text={() => new URL(addressOf(state), location.href).href} />
        {files.map(([label, name, type, text]) => (
          <button
            type="button"
            key={name}
            disabled={outcomes.length === 0}
            onClick={() => save(name, type, text())}
          >
            Save {label}
          </button>
        ))}
        {usesMine(state) && (
          <button type="button" onClick={() => session.saveCode(code)}>Save mine.ts</button>
        )}
      </p>
    </section>
  );
}
