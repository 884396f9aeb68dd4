/**
 * Airtime in 802.11n at 5 GHz: 20 MHz, one stream, the long guard interval, best-effort traffic. The
 * limits on an A-MPDU are those of Linux 4.15's ath9k (drivers/net/wireless/ath/ath9k/xmit.c).
 */
import { MTU_BYTES } from "../units.ts";

export const SLOT_US = 9;
const SIFS_US = 16;
/** How long the channel must be idle before backoff counts down. */
export const AIFS_US = SIFS_US + 3 * SLOT_US;
export const CW_MIN = 15;
export const CW_MAX = 1023;
/** Attempts at a frame before it is given up: the standard's short retry limit. */
export const MAX_ATTEMPTS = 7;

const SYMBOL_US = 4;
const PREAMBLE_US = 36;
/** The service field and the tail. */
const EXTRA_BITS = 22;
/** A compressed Block ACK at 24 Mbit/s. */
const BLOCK_ACK_US = 32;
/** Data bits per symbol, by MCS. */
const SYMBOL_BITS = [26, 52, 78, 104, 156, 208, 234, 260];
export const MAX_MCS = SYMBOL_BITS.length - 1;

/** A frame may be at most this far ahead of the oldest that is unacknowledged. */
export const BLOCK_ACK_WINDOW = 64;
export const MAX_AMPDU_FRAMES = BLOCK_ACK_WINDOW / 2;
const MAX_AMPDU_US = 4096;
/** Delimiter, QoS header, LLC/SNAP and checksum. */
const FRAMING_BYTES = 4 + 26 + 8 + 4;
const MIN_FRAME_BYTES = 256;

export function bitRateMbps(mcs: number): number {
  return SYMBOL_BITS[mcs] / SYMBOL_US;
}

/** What an IP packet takes up in an A-MPDU, padding included. */
export function frameBytes(packetBytes: number): number {
  return Math.max(MIN_FRAME_BYTES, (packetBytes + FRAMING_BYTES + 3) & ~3);
}

/** S, the frame of a full packet. */
export const FULL_FRAME_BYTES = frameBytes(MTU_BYTES);

export function maxAmpduBytes(mcs: number): number {
  return ((MAX_AMPDU_US - PREAMBLE_US) / SYMBOL_US * SYMBOL_BITS[mcs] - EXTRA_BITS) >> 3;
}

/** M, the full packets that fit into an A-MPDU, which the paper calls a batch. */
export function fullAmpduFrames(mcs: number): number {
  return Math.floor(maxAmpduBytes(mcs) / FULL_FRAME_BYTES);
}

/** From the start of an A-MPDU to the end of its Block ACK, or of the wait for one. */
export function exchangeUs(ampduBytes: number, mcs: number): number {
  const symbols = Math.ceil((8 * ampduBytes + EXTRA_BITS) / SYMBOL_BITS[mcs]);
  return PREAMBLE_US + symbols * SYMBOL_US + SIFS_US + BLOCK_ACK_US;
}
