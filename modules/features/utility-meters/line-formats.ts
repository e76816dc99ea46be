import { frozen } from "../../core/data/frozen.js";
import type { SectionValues } from "../../core/settings/sections.js";

/** The likeliest first. A P1 port that is wired straight to the pin is inverted. */
const FORMATS = frozen({
  dsmr: [
    "115200 8N1 inverted",
    "115200 8N1 normal",
    "9600 7E1 inverted",
    "9600 7E1 normal",
    "2400 8E1 normal",
    "2400 8E1 inverted",
    "115200 7E1 inverted",
    "115200 7E1 normal",
    "9600 8N1 inverted",
    "9600 8N1 normal",
    "2400 8N1 normal",
    "2400 8N1 inverted",
  ],
  dlms: [
    "2400 8E1 normal",
    "2400 8N1 normal",
    "115200 8N1 inverted",
    "115200 8N1 normal",
    "9600 8N1 normal",
    "2400 8E1 inverted",
    "2400 8N1 inverted",
    "9600 8N1 inverted",
  ],
  sml: [
    "9600 8N1 normal",
    "9600 8N1 inverted",
    "9600 8E1 normal",
    "9600 8E1 inverted",
    "115200 8N1 normal",
    "115200 8N1 inverted",
    "2400 8N1 normal",
    "2400 8N1 inverted",
  ],
});

/** What is left to try, given the user's choices. `lastGood` goes first. */
export function lineFormats(
  protocol: keyof typeof FORMATS,
  { baud, bits, polarity }: SectionValues<"meter">,
  lastGood: unknown,
): readonly string[] {
  const usual: readonly string[] = FORMATS[protocol];
  const formats: string[] = [];
  for (const format of usual) {
    const parts = format.split(" ");
    const chosen = `${baud || parts[0]} ${bits === "auto" ? parts[1] : bits} ${polarity === "auto" ? parts[2] : polarity}`;
    if (formats.includes(chosen)) continue;
    // The table's own string takes no RAM.
    formats.splice(chosen === lastGood ? 0 : formats.length, 0, chosen === format ? format : chosen);
  }
  return formats.every((format, index) => format === usual[index]) && formats.length === usual.length
    ? usual
    : formats;
}
