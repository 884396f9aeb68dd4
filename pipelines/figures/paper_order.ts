/** The figures in the order in which a reader of the paper meets them. */

export const PAPER_URL = "https://www.usenix.org/conference/nsdi20/presentation/goyal";

/** The ids in each part of the paper. */
export const PAPER_PARTS: Readonly<Record<string, readonly string[]>> = {
  "Motivation": ["summary", "fig1"],
  "Design": ["fig2", "fig3", "stability"],
  "Deployment": ["fig4", "fig5", "fig6", "robustness"],
  "Evaluation": [
    ...["fig7", "fig8", "fig9", "fig10", "jain", "fig11", "fig12", "table1", "fig13"],
    ...["pk-abc", "game"],
  ],
  "Appendices": ["fig14", "fig15", "fig16", "fig17", "fig18", "fig19", "fig20", "fig21"],
  "Since the paper": ["today", "l4s", "ect1"],
};
