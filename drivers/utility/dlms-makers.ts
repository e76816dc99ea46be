/** What makers leave out of their lists, and put in their documents instead. */

const KAIFA_HEAD = "1-1:0.2.129 0-0:96.1.0 0-0:96.1.7 1-0:1.7.0 1-0:2.7.0 1-0:3.7.0 1-0:4.7.0";
const KAIFA_ONE_PHASE = `${KAIFA_HEAD} 1-0:31.7.0 1-0:32.7.0`;
const KAIFA_THREE_PHASES = `${KAIFA_HEAD} 1-0:31.7.0 1-0:51.7.0 1-0:71.7.0 1-0:32.7.0 1-0:52.7.0 1-0:72.7.0`;
const TOTALS = "0-0:1.0.0 1-0:1.8.0 1-0:2.8.0 1-0:3.8.0 1-0:4.8.0";
const VIENNA = `${TOTALS} 1-0:1.7.0 1-0:2.7.0 1-0:3.7.0 1-0:4.7.0`;

/** Lists with no codes: the kinds of their elements, and then the codes that those stand for. */
const BARE_LISTS = Object.freeze([
  "n 1-0:1.7.0",
  `sssnnnnnn ${KAIFA_ONE_PHASE}`,
  `sssnnnnnntnnnn ${KAIFA_ONE_PHASE} ${TOTALS}`,
  `sssnnnnnnnnnn ${KAIFA_THREE_PHASES}`,
  `sssnnnnnnnnnntnnnn ${KAIFA_THREE_PHASES} ${TOTALS}`,
  `tnnnnnnnn ${VIENNA}`,
  `stnnnnnnnn 0-0:96.1.0 ${VIENNA}`,
]);

/** Joined by spaces. */
export function codesOfBareList(kinds: string, name: string): string | undefined {
  if (kinds.startsWith("sss") && !name.startsWith("KFM")) return undefined;
  return BARE_LISTS.find((list) => list.startsWith(`${kinds} `))?.slice(kinds.length + 1);
}

export type Scale = readonly [scaler: number, unit: string];

const UNSCALED = Object.freeze([0, ""] as const);

/**
 * For a value that comes with no scaler. Makers differ on volts and amperes, so an unknown one's get no unit.
 * `transformer` is a Kamstrup that measures through current transformers.
 */
export function impliedScale(code: string, name: string, transformer: boolean): Scale {
  const [c = 0, d] = code.startsWith("1-") ? code.split(":")[1]!.split(".").map(Number) : [];
  const kamstrup = name.startsWith("Kamstrup");
  // A phase's C is 20, 40 or 60 more than that of the sum.
  const quantity = c < 80 ? c % 20 : 0;
  const active = quantity === 1 || quantity === 2 || quantity === 15 || quantity === 16;
  if (active || (quantity >= 3 && quantity <= 8)) {
    const unit = active ? "W" : "var";
    return d === 8 ? [kamstrup ? 1 : 0, `${unit}h`] : d === 7 ? [0, unit] : UNSCALED;
  }
  if (d !== 7 || !(kamstrup || name.startsWith("KFM"))) return UNSCALED;
  if (quantity === 11) return [kamstrup && !transformer ? -2 : -3, "A"];
  if (quantity === 12) return [kamstrup ? 0 : -1, "V"];
  return kamstrup && quantity === 13 ? [-2, ""] : UNSCALED;
}
