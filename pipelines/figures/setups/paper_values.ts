/** The paper's means over its eight cellular traces. */

export const PAPER_ABC = { utilization: 0.78, delayMs: 242 };

/** The table in Section 1: utilization and p95 packet delay, relative to ABC's. */
export const PAPER_SUMMARY: Readonly<Record<string, readonly [number, number]>> = {
  "abc": [1, 1],
  "xcp": [0.97, 2.04],
  "cubic-codel": [0.67, 0.84],
  "copa": [0.66, 0.85],
  "cubic": [1.18, 4.78],
  "pcc": [1.12, 4.93],
  "bbr": [0.96, 2.83],
  "sprout": [0.55, 1.08],
  "verus": [0.72, 2.01],
};

/** Section 7.3: XCPw's p95 packet delay over ABC's, and ABC's utilization over RCP's and VCP's. */
export const XCPW_DELAY_RATIO = 1.4;
export const RCP_VCP_UTILIZATION_RATIO = 1.2;

const summary = Object.entries(PAPER_SUMMARY);

/** By the scheme's id. Each is the paper's ratio to ABC, times the paper's value for ABC. */
export const PAPER_MEANS = {
  utilization: new Map([
    ...summary.map(([id, [ratio]]) => [id, ratio * PAPER_ABC.utilization] as const),
    ...["rcp", "vcp"].map((id) => [id, PAPER_ABC.utilization / RCP_VCP_UTILIZATION_RATIO] as const),
  ]),
  p95_delay_ms: new Map([
    ...summary.map(([id, [, ratio]]) => [id, ratio * PAPER_ABC.delayMs] as const),
    ["xcpw", XCPW_DELAY_RATIO * PAPER_ABC.delayMs],
  ]),
};
