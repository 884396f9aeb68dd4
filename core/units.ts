/** Simulated time is a whole number of microseconds. */
export const US_PER_MS = 1000;
export const US_PER_S = 1_000_000;

/** A full-size IP packet, and what one delivery opportunity is worth. */
export const MTU_BYTES = 1500;
/** IP and TCP headers with the timestamp option; also the size of a bare ACK. */
export const TCP_HEADER_BYTES = 52;
/** IP and UDP headers. */
export const UDP_HEADER_BYTES = 28;
/** The payload of a full TCP packet. */
export const MSS_BYTES = MTU_BYTES - TCP_HEADER_BYTES;
/** Mahimahi charges each packet for a tunnel header, and sizes opportunities to match. */
export const TUNNEL_HEADER_BYTES = 4;
export const OPPORTUNITY_BYTES = MTU_BYTES + TUNNEL_HEADER_BYTES;

/**
 * The first value of a field that is then set to 0 and will outgrow 32 bits. V8 makes such a field
 * a float from the start, where it would otherwise throw its compiled code away in mid-run.
 */
export const WIDE: number = NaN;

/**
 * The same number, in V8's form for small integers if it is one. Arithmetic on fractions can leave a
 * whole number in a box, and one such value makes V8 box that field in every object from then on.
 */
export function unboxed(value: number): number {
  const integer = value | 0;
  return integer === value ? integer : value;
}

export function msToUs(ms: number): number {
  return Math.round(ms * US_PER_MS);
}

export function sToUs(s: number): number {
  return Math.round(s * US_PER_S);
}

/** The rate of `bytes` spread over `spanUs`. */
export function toMbps(bytes: number, spanUs: number): number {
  return bytes * 8 / spanUs;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}
