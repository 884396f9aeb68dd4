import type { Figure } from "../figures/figure.ts";
import { CELLULAR_STUDIES } from "./cellular.ts";
import { coexistence } from "./coexistence.ts";
import { marking } from "./marking.ts";
import { twoFlows } from "./two_flows.ts";
import { linux, published } from "./validation.ts";
import { WIFI_STUDIES } from "./wifi.ts";

export const STUDIES: readonly Figure[] = [
  linux,
  published,
  ...CELLULAR_STUDIES,
  marking,
  coexistence,
  twoFlows,
  ...WIFI_STUDIES,
];
