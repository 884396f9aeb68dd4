/** Linux's "reno" (net/ipv4/tcp_cong.c, 6.12): NewReno's window rules over SACK recovery. */
import { ECN_PARAMS, ecnTransport } from "./cubic.ts";
import { defineScheme } from "../scheme.ts";
import type { Status } from "../transport/controller.ts";
import { TcpWindow, type WindowRule } from "../transport/tcp_window.ts";

export class Reno implements WindowRule {
  grow(window: TcpWindow, status: Status): void {
    if (!window.isInUse(status)) return;
    const leftPackets = window.slowStart(status.ackedPackets);
    if (leftPackets > 0) window.avoid(leftPackets, window.cwndPackets);
  }

  cut(window: TcpWindow): number {
    return Math.max(Math.floor(window.cwndPackets / 2), 2);
  }
}

export const reno = defineScheme({
  id: "reno",
  label: "Reno",
  about: "Linux Reno",
  params: ECN_PARAMS,
  transport: ecnTransport,
  controller: () => new TcpWindow(new Reno()),
});
