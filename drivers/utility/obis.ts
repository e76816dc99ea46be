/** Codes, units and scalers, which SML has from DLMS. */

/** By their number in DLMS. */
export const UNITS: Readonly<Record<number, string>> = Object.freeze({
  1: "a",
  2: "mo",
  3: "wk",
  4: "d",
  5: "h",
  6: "min",
  7: "s",
  8: "deg",
  9: "°C",
  13: "m3",
  14: "m3",
  15: "m3/h",
  16: "m3/h",
  19: "l",
  20: "kg",
  23: "Pa",
  24: "bar",
  25: "J",
  26: "J/h",
  27: "W",
  28: "VA",
  29: "var",
  30: "Wh",
  31: "VAh",
  32: "varh",
  33: "A",
  35: "V",
  44: "Hz",
  52: "K",
  56: "%",
});

/** The first five of a code's six bytes, as `A-B:C.D.E`. */
export function codeAt(bytes: Uint8Array, at: number): string {
  return `${bytes[at]}-${bytes[at + 1]}:${bytes[at + 2]}.${bytes[at + 3]}.${bytes[at + 4]}`;
}

export function scaled(digits: string, scaler: number): string {
  if (scaler >= 0) return scaler === 0 || digits === "0" ? digits : digits + "0".repeat(scaler);
  if (digits.startsWith("-")) return `-${scaled(digits.slice(1), scaler)}`;
  const padded = digits.padStart(1 - scaler, "0");
  return `${padded.slice(0, scaler)}.${padded.slice(scaler)}`;
}
