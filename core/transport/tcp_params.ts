/** The parameters that every TCP scheme has, because they belong to the hosts. */
import type { ParamSpecs } from "../input/params.ts";
import { MSS_BYTES } from "../units.ts";
import { INITIAL_WINDOW_PACKETS } from "./controller.ts";

/** The largest window that TCP's window scaling can offer (RFC 7323 §2.3). It stands for no limit. */
export const MAX_RECEIVE_WINDOW_BYTES = 2 ** 30;

export const TCP_PARAMS: ParamSpecs = {
  initialWindowPackets: {
    default: INITIAL_WINDOW_PACKETS,
    min: 1,
    max: 10_000,
    integer: true,
    about: "the first congestion window",
  },
  receiveWindowBytes: {
    default: MAX_RECEIVE_WINDOW_BYTES,
    // Into a smaller window Linux sends smaller packets.
    min: 2 * MSS_BYTES,
    max: MAX_RECEIVE_WINDOW_BYTES,
    integer: true,
    about: "the maximum unacknowledged payload; the default is no limit",
  },
};
