/** Sets charts and tables in a two-column paper, as a user would. */

/** The page of USENIX's and the ACM's templates. Computer Modern is wider than their fonts. */
const PREAMBLE = String.raw`\documentclass[10pt,twocolumn]{article}
\usepackage[letterpaper,textwidth=504bp,textheight=9in,columnsep=24bp]{geometry}
\usepackage{booktabs,graphicx}
\hfuzz=0.01pt \vfuzz=0.01pt
\extrafloats{100}
\renewcommand{\topfraction}{1}\renewcommand{\dbltopfraction}{1}\renewcommand{\textfraction}{0}
\begin{document}`;

export const output = (program, ...args) =>
  new TextDecoder().decode(new Deno.Command(program, { args }).outputSync().stdout);

/** The width and the height of a PDF's page, in points. */
export function pageSize(path) {
  return /Page size: +([\d.]+) x ([\d.]+)/.exec(output("pdfinfo", path)).slice(1).map(Number);
}

/** Nothing is scaled. A chart or a table takes two columns only if it says that it needs them. */
function float(folder, name) {
  const isChart = name.endsWith(".pdf");
  const isWide = isChart
    ? pageSize(`${folder}/${name}`)[0] > 240
    : Deno.readTextFileSync(`${folder}/${name}`).includes("use table*");
  const kind = `${isChart ? "figure" : "table"}${isWide ? "*" : ""}`;
  return String.raw`\begin{${kind}}[tp]\centering${"\\"}${
    isChart ? "includegraphics" : "input"
  }{${name}}\caption{\detokenize{${name}}}\end{${kind}}`;
}

/** Writes `paper.pdf` in `folder`, and returns whether LaTeX succeeded, and its log. */
export function typeset(folder, names) {
  const floats = names.map((name) => float(folder, name));
  Deno.writeTextFileSync(
    `${folder}/paper.tex`,
    [PREAMBLE, ...floats, "\\end{document}"].join("\n"),
  );
  const args = ["-interaction=nonstopmode", "-halt-on-error", "paper.tex"];
  const { success } = new Deno.Command("pdflatex", { args, cwd: folder }).outputSync();
  return { success, log: Deno.readTextFileSync(`${folder}/paper.log`) };
}
