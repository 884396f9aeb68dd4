/**
 * Every figure and table of the paper that holds data, and those on what has come since. Adding one
 * takes a file and a line here.
 */
import type { Figure } from "./figure.ts";
import { ect1 } from "./ect1.ts";
import { fig1 } from "./fig1.ts";
import { fig10 } from "./fig10.ts";
import { fig11 } from "./fig11.ts";
import { fig12 } from "./fig12.ts";
import { fig13 } from "./fig13.ts";
import { fig14 } from "./fig14.ts";
import { fig15 } from "./fig15.ts";
import { fig16 } from "./fig16.ts";
import { fig17 } from "./fig17.ts";
import { fig18 } from "./fig18.ts";
import { fig19 } from "./fig19.ts";
import { fig2 } from "./fig2.ts";
import { fig20 } from "./fig20.ts";
import { fig21 } from "./fig21.ts";
import { fig3 } from "./fig3.ts";
import { fig4 } from "./fig4.ts";
import { fig5 } from "./fig5.ts";
import { fig6 } from "./fig6.ts";
import { fig7 } from "./fig7.ts";
import { fig8 } from "./fig8.ts";
import { fig9 } from "./fig9.ts";
import { game } from "./game.ts";
import { jain } from "./jain.ts";
import { l4s } from "./l4s.ts";
import { pkAbc } from "./pk_abc.ts";
import { robustness } from "./robustness.ts";
import { stability } from "./stability.ts";
import { summary } from "./summary.ts";
import { table1 } from "./table1.ts";
import { today } from "./today.ts";

export const SECTIONS: Readonly<Record<string, readonly Figure[]>> = {
  "Cellular": [
    summary,
    fig1,
    fig2,
    fig7,
    fig8,
    fig11,
    fig14,
    fig15,
    fig17,
    fig18,
    fig19,
    fig20,
    fig21,
    pkAbc,
    game,
  ],
  "Fairness, coexistence and stability": [
    fig3,
    fig4,
    fig10,
    jain,
    fig12,
    table1,
    fig13,
    stability,
    robustness,
  ],
  "Wi-Fi": [fig5, fig6, fig9, fig16],
  "Since the paper": [today, l4s, ect1],
};

export const FIGURES: readonly Figure[] = Object.values(SECTIONS).flat();
