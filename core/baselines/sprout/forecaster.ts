/** Sprout's Bayesian filter and its cautious forecast, after receiver.cc in github.com/keithw/alfalfa. */
import { FORECAST_TICKS, type LinkModel, PACKET_BYTES, TICK_MS } from "./model.ts";

export class Forecaster {
  /** When the current tick began. */
  tickStartMs = 0;
  private readonly model: LinkModel;
  private readonly risk: number;
  private belief: Float64Array;
  private spare: Float64Array;
  private tickBytes = 0;
  /** Silence says nothing about the link until this time, because the sender said it would pause. */
  private excusedUntilMs = Infinity;
  /** The latest forecast, where the search for the next begins. */
  private readonly packets: number[] = new Array(FORECAST_TICKS).fill(0);

  /** `risk` is the chance that the link delivers less than forecast. */
  constructor(model: LinkModel, risk: number) {
    this.model = model;
    this.risk = risk;
    this.belief = model.uniform();
    this.spare = model.uniform();
  }

  /** `pauseMs` is the sender's word on how long it may stay silent after this packet. */
  onArrival(payloadBytes: number, pauseMs: number, nowMs: number): void {
    if (this.excusedUntilMs === Infinity) this.tickStartMs = this.excusedUntilMs = nowMs;
    this.advanceTo(nowMs);
    this.tickBytes += payloadBytes;
    this.excusedUntilMs = Math.max(this.excusedUntilMs, this.tickStartMs + pauseMs);
  }

  /** Takes in every tick that ended before `nowMs`. */
  advanceTo(nowMs: number): void {
    for (; this.tickStartMs + TICK_MS < nowMs; this.tickStartMs += TICK_MS) {
      const next = this.spare;
      this.model.advance(this.belief, this.tickLikelihood(), next);
      this.spare = this.belief;
      this.belief = next;
      this.tickBytes = 0;
    }
  }

  /** The packets that the link will deliver, in all, by the end of each of the next ticks. */
  forecast(): number[] {
    const packets = this.packets;
    // Forecasts move together: each one's change predicts the next one's.
    let change = 0;
    for (let horizon = 0; horizon < FORECAST_TICKS; horizon++) {
      const count = this.quantile(horizon, Math.max(0, packets[horizon] + change));
      change = (count - packets[horizon]) * (horizon + 2) / (horizon + 1) | 0;
      packets[horizon] = count;
    }
    return packets.slice();
  }

  private tickLikelihood(): Float64Array {
    const model = this.model;
    if (this.tickBytes > 0) {
      return model.likelihood(Math.max(1, Math.round(this.tickBytes / PACKET_BYTES)));
    }
    return this.tickStartMs < this.excusedUntilMs ? model.unobserved : model.likelihood(0);
  }

  /** The minimum count whose cumulative chance reaches the risk. */
  private quantile(horizon: number, guess: number): number {
    let count = guess;
    while (!this.reachesRisk(horizon, count)) count++;
    if (count > guess) return count;
    while (count > 0 && this.reachesRisk(horizon, count - 1)) count--;
    return count;
  }

  private reachesRisk(horizon: number, count: number): boolean {
    return this.model.chanceOfAtMost(this.belief, horizon, count) >= this.risk;
  }
}
