/** Reads values as people type them. Each function returns undefined for what it cannot take. */

export function readBoolean(value: unknown): boolean | undefined {
  switch (typeof value === "string" ? value.trim().toLowerCase() : value) {
    case "on":
    case true:
    case "true":
    case 1:
    case "1":
      return true;
    case "off":
    case false:
    case "false":
    case 0:
    case "0":
      return false;
    default:
      return undefined;
  }
}

export function readNumber(value: unknown): number | undefined {
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value !== "string") return undefined;
  const text = value.trim();
  if (/^0x[\da-f]{1,8}$/i.test(text)) return Number(text);
  // Home Assistant writes what is below 0.0001 as 5e-05.
  if (isAmbiguousNumber(text) || !/^[+-]?(\d{1,16}([.,]\d*)?|[.,]\d+)(e-\d\d?)?$/.test(text))
    return undefined;
  return Number(text.replace(",", "."));
}

/** "2,300" is 2.3 to some and 2300 to others. */
export function isAmbiguousNumber(value: unknown): boolean {
  return typeof value === "string" && /^[+-]?[1-9]\d{0,2},\d{3}$/.test(value.trim());
}

export function readChoice<T extends string>(value: unknown, options: readonly T[]): T | undefined {
  if (typeof value !== "string" && typeof value !== "number") return undefined;
  const wanted = String(value).trim().toLowerCase();
  return options.find((option) => option.toLowerCase() === wanted);
}

/** The value under a key in any letter case. */
export function inAnyCase(object: Readonly<Record<string, unknown>>, key: string): unknown {
  return object[readChoice(key, Object.keys(object)) ?? key];
}
