import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { parseNumber } from "../../core/data/schema.js";
import { quote } from "../../core/data/text.js";
import { readTimeOfDay } from "../shared/parse-time.js";

export const PRICE_RANGE = frozen({ min: -1e6, max: 1e6 });
const MAX_RATES = 12;
const DAYS = "sun mon tue wed thu fri sat";

/** It holds on `days` (a bit each, from Sunday) from one minute to another, or while the meter is in `tariff`. */
export interface Rate {
  readonly days: number;
  readonly from: number;
  readonly to: number;
  readonly tariff: number;
  readonly price: number;
  readonly exportPrice: number | undefined;
}

/** From "mon-fri", "sat,sun" or "mon-wed-fri", which is a list. 0 if they are not days. */
function maskOf(days: string): number {
  let mask = 0;
  for (const range of days.split(/[ ,]+/)) {
    const named = range.split("-").map((name) => DAYS.split(" ").indexOf(name.slice(0, 3)));
    if (named.includes(-1)) return 0;
    for (const day of named) mask |= 1 << day;
    if (named.length === 2) for (let day = named[0]!; day !== named[1]; day = (day + 1) % 7) mask |= 1 << day;
  }
  return mask;
}

function parseRate(line: string, path: string): Rate {
  const [, tariff, names, start = "0", end = "24", price, exportPrice] =
    /^(?:tariff ?([1-4]) |([a-z][a-z, -]*? )?(?:([\d:.]+)-([\d:.]+) )?)([-\d.,]+)(?: ([-\d.,]+))?$/.exec(
      line.toLowerCase().replace(/\s+/g, " ").replaceAll("–", "-").replaceAll(" - ", "-"),
    ) ?? [];
  const days = names ? maskOf(names.trim()) : 0x7f;
  const from = readTimeOfDay(start);
  const to = readTimeOfDay(end);
  if (!price || !days || Number.isNaN(from + to))
    throw new Refusal(`${path}: ${quote(line)} is not like "mon-fri 07:00-23:00 0.32" or "tariff 2 0.32"`);
  return {
    days,
    from,
    to,
    tariff: Number(tariff ?? 0),
    price: parseNumber(PRICE_RANGE, price, path),
    exportPrice: exportPrice ? parseNumber(PRICE_RANGE, exportPrice, path) : undefined,
  };
}

export function parseRates(text: string, path: string): Rate[] {
  const lines = text.split(/[;\r\n]/).filter((line) => line.trim());
  if (lines.length > MAX_RATES) throw new Refusal(`${path}: at most ${MAX_RATES} lines`);
  return lines.map((line) => parseRate(line.trim(), path));
}

const PRICE = frozen({ type: "number", ...PRICE_RANGE });

export const TARIFF_SECTION = frozen({
  type: "object",
  label: "Prices",
  fields: {
    price: { ...PRICE, label: "Price of a kWh", optional: true, default: null },
    currency: {
      type: "text",
      label: "Currency",
      help: "Such as EUR.",
      maxBytes: 8,
      default: "",
      refine: (text: string): string =>
        text === "€" ? "EUR" : /^[a-z]{3}$/i.test(text) ? text.toUpperCase() : text,
    },
    rates: {
      type: "text",
      label: "Other rates",
      help: "One a line, such as mon-fri 07:00-23:00 0.32, or tariff 2 0.32.",
      multiline: true,
      maxBytes: 400,
      default: "",
      refine: (text: string, path: string): string => parseRates(text, path) && text,
    },
    exportPrice: { ...PRICE, label: "Paid for an exported kWh", default: 0 },
    exportAtPrice: { type: "boolean", label: "Export earns the present price", default: false },
    liveHours: { type: "number", label: "A live price lasts", unit: "h", min: 1, max: 9000, default: 25 },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    tariff: typeof TARIFF_SECTION;
  }
}
