/** Names a line of the editor's code. */

export const SCRIPT_NAME = "mine.ts";

/** For the end of a message. */
export const atLine = (line: number): string => ` (line ${line} of ${SCRIPT_NAME})`;
