import assert from "node:assert/strict";
import { fromCsv, toCsv } from "../../../pipelines/tables/csv.ts";
import { markup } from "../../../pipelines/report/html.ts";
import { toMarkdown } from "../../../pipelines/tables/tables.ts";
import { toTex } from "../../../pipelines/tables/tex.ts";

const ODD = '<b>&"50%_x';

Deno.test("text that starts like a formula stays text in a CSV, and numbers stay numbers", () => {
  const cells = ["=1+1", "+cmd|x", "@SUM(A1)", "-2+3", -5, "-28.3%", ODD, "a,b\nc", null];
  const read = fromCsv(toCsv(cells.map((cell, row) => ({ row, cell })))).map(({ cell }) => cell);
  assert.deepEqual(read, [
    "'=1+1",
    "'+cmd|x",
    "'@SUM(A1)",
    "'-2+3",
    "-5",
    "-28.3%",
    ODD,
    "a,b\nc",
    "",
  ]);
});

Deno.test("a table in TeX uses booktabs and escapes its cells", () => {
  assert.equal(
    toTex([{ Name: ODD, "Rate (%)": "5" }, { Name: "[\\input{x}]", "Rate (%)": "12" }], [
      "a\n\\bye",
    ], ["100% made up"]).replace(/ +/g, " "),
    String.raw`% a \textbackslash{}bye
% It fits one column: use table
{\small\setlength{\tabcolsep}{4pt}%
\begin{tabular}{@{}lr@{}}
\toprule
Name & \begin{tabular}[b]{@{}r@{}}Rate\\(\%)\end{tabular} \\
\midrule
\textless{}b\textgreater{}\&\texttt{\char34}50\%\_x & 5 \\
{[}\textbackslash{}input\{x\}] & 12 \\
\bottomrule
\addlinespace[2pt]\multicolumn{2}{@{}l@{}}{100\% made up} \\
\end{tabular}}
`,
  );
});

Deno.test("a table in Markdown escapes markup and bars", () => {
  assert.equal(
    toMarkdown([{ Name: "<b>|_", N: "10" }]),
    "| Name      |   N |\n| --------- | --: |\n| \\<b\\>\\|\\_ |  10 |\n",
  );
});

Deno.test("values in a page are text unless they are markup themselves", () => {
  assert.equal(
    markup`<p title="${ODD}">${[markup`<i>`, false, "<i>"]}</p>`.source,
    '<p title="&#60;b&#62;&#38;&#34;50%_x"><i>&#60;i&#62;</p>',
  );
});
