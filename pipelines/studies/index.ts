import type { Figure } from "../figures/figure.ts";
import { CELLULAR_STUDIES } from "./cellular.ts";
import { coexistence } from "./coexistence.ts";
import { FAIRNESS_STUDIES } from "./fairness.ts";
import { twoFlows } from "./two_flows.ts";
import { linux, published } from "./validation.ts";
import { VARIANT_STUDIES } from "./variants.ts";
import { WIFI_STUDIES } from "./wifi.ts";

export const STUDIES: readonly Figure[] = [
  linux,
  published,
  ...CELLULAR_STUDIES,
  ...VARIANT_STUDIES,
  ...FAIRNESS_STUDIES,
  coexistence,
  twoFlows,
  ...WIFI_STUDIES,
];
