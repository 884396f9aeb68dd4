import type { Figure } from "../figures/figure.ts";
import { CELLULAR_STUDIES } from "./cellular.ts";
import { coexistence } from "./coexistence.ts";
import { linux, published } from "./validation.ts";
import { WIFI_STUDIES } from "./wifi.ts";

export const STUDIES: readonly Figure[] = [
  linux,
  published,
  ...CELLULAR_STUDIES,
  coexistence,
  ...WIFI_STUDIES,
];
