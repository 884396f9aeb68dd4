import { forward, type Packet, type Sink } from "../net/packet.ts";

/**
 * Hides what an ACK echoes from the routers that it crosses. Where data and ACKs share a queue, a
 * router would otherwise take the echo for a request of its own direction, and overwrite it.
 */
export class EchoShield {
  /** Packets are recycled, so this does not grow. */
  private readonly echoes = new Map<Packet, { feedback: number; tag: number }>();

  private readonly hide: Sink = {
    accept: (ack, nowUs) => {
      let echo = this.echoes.get(ack);
      if (echo === undefined) this.echoes.set(ack, echo = { feedback: Infinity, tag: 0 });
      echo.feedback = ack.feedback;
      echo.tag = ack.tag;
      ack.feedback = Infinity;
      ack.tag = 0;
      forward(ack, nowUs);
    },
  };

  private readonly restore: Sink = {
    accept: (ack, nowUs) => {
      const echo = this.echoes.get(ack)!;
      ack.feedback = echo.feedback;
      ack.tag = echo.tag;
      forward(ack, nowUs);
    },
  };

  around(sinks: readonly Sink[]): Sink[] {
    return [this.hide, ...sinks, this.restore];
  }
}
