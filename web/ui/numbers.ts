/** Numbers in input boxes. */

function decimalMarkOf(locale: string | undefined): string {
  return (1.5).toLocaleString(locale).includes(",") ? "," : ".";
}

/** As `readTyped` reads it back: with the locale's decimal mark, and no thousands mark. */
export function toTyped(value: unknown, locale?: string): string {
  return typeof value === "number" ? String(value).replace(".", decimalMarkOf(locale)) : String(value ?? "");
}

interface Context {
  readonly label: string;
  /** It may be typed after the number. */
  readonly unit?: string;
  /** By default the browser's. */
  readonly locale?: string;
}

/** Undefined for what is no number. Throws rather than guess at one that can be read in two ways. */
function tryTyped(typed: string, { label, unit = "", locale }: Context): number | undefined {
  let text = typed.trim().replace(/^[−–]/, "-");
  if (unit && text.endsWith(unit)) text = text.slice(0, -unit.length).trim();
  const ambiguous = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/.exec(text)?.[1];
  // Nobody pads decimals with a zero, so "2.300" may be thousands even where the point is the decimal mark.
  if (ambiguous && (ambiguous !== decimalMarkOf(locale) || text.endsWith("0"))) {
    const [large, small] = [text.replace(ambiguous, ""), toTyped(Number(text.replace(",", ".")), locale)];
    throw new Error(`${label}: “${text}” can mean ${large} or ${small}. Type the one that you mean.`);
  }
  if (/^[+-]?(\d+[.,]?\d*|[.,]\d+)$|^0x[\da-f]+$/i.test(text)) return Number(text.replace(",", "."));
  const grouped = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(text);
  return grouped ? Number(`${grouped[1]!.replaceAll(grouped[2]!, "")}.${grouped[3] ?? 0}`) : undefined;
}

export function readTyped(typed: string, context: Context): number {
  const value = tryTyped(typed, context);
  if (value !== undefined) return value;
  const { label, unit } = context;
  const wrong = typed.trim() ? `, not “${typed.trim()}”` : "";
  throw new Error(
    `${label}: must be a number${wrong}. Type a number in digits${unit ? `, in ${unit}` : ""}.`,
  );
}

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600 };

/** Takes "45 s", "30 min", "1,5 h" and "1 h 30 min". A bare number counts `bare` seconds each. */
export function readSeconds(typed: string, context: Context, bare = 1): number {
  let seconds = 0;
  const rest = typed.replace(
    /([\d.,]+)\s*(h(?:ours?|rs?)?|m(?:in(?:ute)?s?)?|s(?:ec(?:ond)?s?)?)(?![a-z])/gi,
    (_, number: string, unit: string) => {
      seconds += readTyped(number, context) * SECONDS_IN[unit[0]!.toLowerCase()]!;
      return "";
    },
  );
  return rest === typed || rest.trim() ? readTyped(typed, context) * bare : Math.round(seconds * 1000) / 1000;
}
