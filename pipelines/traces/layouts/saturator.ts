/** The Saturator's raw log (github.com/keithw/multisend): a line for each packet received. */
import { counted } from "../../tables/words.ts";
import { TraceBuilder } from "./builder.ts";
import { quote, Refusal } from "../text/refusal.ts";
import { eachLine, holdsNothing, type Text } from "../text/text.ts";
import type { Reading } from "../types.ts";

const RECEIVED = /\brecv_time=(\d{1,20})(?:[,\s]|$)/i;
/** These lines have a `recv_time` too, but of a small packet on the other link. */
const ACK = /\bACK RECEIVED/i;
const NS_PER_MS = 1_000_000n;

export function isSaturator(head: readonly string[]): boolean {
  return head.some((line) => !holdsNothing(line) && RECEIVED.test(line));
}

export async function readSaturator(text: Text): Promise<Reading> {
  const builder = new TraceBuilder();
  let firstNs: bigint | undefined;
  let lastMs = 0, skipped = 0;
  await eachLine(text, (line, number) => {
    if (holdsNothing(line)) return;
    if (ACK.test(line) || !/recv_time=/i.test(line)) return void skipped++;
    const digits = RECEIVED.exec(line)?.[1];
    if (!digits) throw new Refusal(`recv_time is not a whole number in ${quote(line)}`, number);
    const timeNs = BigInt(digits);
    const timeMs = Number((timeNs - (firstNs ??= timeNs)) / NS_PER_MS);
    if (timeMs < lastMs) {
      throw new Refusal(`recv_time=${digits} is earlier than the line above, or cut short`, number);
    }
    builder.add(lastMs = timeMs, 1, number);
  });
  if (builder.packets === 0) {
    throw new Refusal("a Saturator log with only ACKs; the other end's log has the data packets");
  }
  const rest = skipped ? `; ${counted(skipped, "other line")} (ACKs, messages) left out` : "";
  return {
    trace: builder.finish(lastMs),
    format: "saturator",
    how: `Saturator log, ${counted(builder.packets, "packet")} at recv_time in ns${rest}`,
  };
}
