/** Reads the value of `--wifi`, such as `7`, `1,7:clients=2` or `brownian:contenders=1`. */
import { InputError, unknownName } from "../../../core/input/errors.ts";
import type { ParamValue } from "../../../core/input/params.ts";
import { settingsOf, WIFI_FIELDS, WIFI_SETTINGS, type WifiSpec } from "../../../core/wifi/spec.ts";

/** The command line has nowhere to show a hop's report. */
const KEYS = Object.keys(WIFI_SETTINGS).filter((key) => key !== "record");

export const WIFI_HELP = "an 802.11n link: an MCS (7), several in turn (1,7) or brownian, " +
  "then any settings, as in 1,7:contenders=1:clients=2";

/** Text that is neither a number nor a flag stays text, so that a refusal can quote it. */
function valueOf(text: string): ParamValue {
  if (text === "true" || text === "false") return text === "true";
  return /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d{1,2})?$/i.test(text) ? Number(text) : text;
}

export function parseWifi(text: string, where = "--wifi"): WifiSpec {
  const [head, ...settings] = text.split(/:|,(?=\s*\w+=)/).map((part) => part.trim());
  const indexes = head.split(",").map((part) => valueOf(part.trim()));
  const fields: Record<string, unknown> = { mcs: indexes.length > 1 ? indexes : indexes[0] };
  for (const setting of settings) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
    if (!key) {
      throw new InputError(
        `${where}: write a setting as NAME=VALUE, not ${JSON.stringify(setting)}`,
      );
    }
    if (!KEYS.includes(key)) throw new InputError(`${where}: ${unknownName("setting", key, KEYS)}`);
    if (key in fields) throw new InputError(`${where}: ${key} is given twice`);
    fields[key] = valueOf(value);
  }
  for (const key in fields) WIFI_FIELDS[key](fields[key], `${where} ${key}`);
  const spec = { kind: "wifi", ...fields } as WifiSpec;
  settingsOf(spec, `${where} `);
  return spec;
}
