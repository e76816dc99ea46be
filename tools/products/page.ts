/** Makes docs/reference/products.md. */
import { IMAGE } from "../../modules/firmware.js";
import { chipName } from "../../modules/profiles/pins.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { switchedOutputs } from "../../modules/profiles/recognize.js";
import { draftOfSheet, type Maker, type Sheet, type Source } from "./sheet.js";

function introduction(count: number): string {
  return `# Products

<!-- Made by \`npm run products\` from tools/products: edit that. -->

These ${count} products have a built-in [profile](profiles.md). Choose yours in the wizard or under System > Board, which offer
those for the device's chip. For another product, [import](importing.md) its Tasmota template or ESPHome YAML.

**None has been tried on hardware.** The pins come from other firmwares' published configurations, by the contributors to
Tasmota, Blakadder's templates, ESPHome Devices, RavenSystem's wiki and the makers' repositories. Makers change a board
without changing its name, so try each relay with a small load, and [calibrate](energy.md) a meter before you trust its total.

**Check the rating on your unit's label.** It is for each relay or channel, with a resistive load; versions for the US and
Australia are often rated lower. On a product with a meter, it is where [protection](energy.md) switches off, as is that
current at 230 V unless watts are given. The limits of 280 V and 90 °C are ours. "Guess" marks a cautious figure of ours
where no source was found. A setting can only lower these limits; for a higher one, edit a copy of the profile. A product
with no meter cannot enforce its rating.
`;
}

function link({ title, url }: Source): string {
  return url ? `[${title}](${url})` : title;
}

function counted(items: readonly unknown[] | undefined, noun: string): string | false {
  return !!items?.length && (items.length === 1 ? noun : `${items.length} ${noun}s`);
}

function whatWorks(profile: Profile): string {
  const { relays, inputs, buttons, touch, meter, ntc, probes, indicator, cover, fan } = profile;
  const text = [
    profile.gate ? "gate" : cover ? "cover" : counted(relays, "relay"),
    fan && "fan",
    meter && `meter (${meter.chip.toUpperCase()})`,
    counted(inputs, "input"),
    counted(buttons, "button"),
    touch && "touch panel",
    ntc && "thermistor",
    counted(probes, "probe"),
    indicator && "status light",
  ]
    .filter(Boolean)
    .join(", ");
  return text[0]!.toUpperCase() + text.slice(1);
}

function ratingOf({ rating, board }: Sheet): string {
  if (!rating) return board.relays || board.meter || board.fan ? "None found" : "Switches nothing";
  const { amps, watts, totalAmps, from } = rating;
  const figures = [`${amps} A`, watts && `${watts} W`, totalAmps && `${totalAmps} A in all`].filter(Boolean);
  return `${figures.join(", ")}: ${from ? link(from) : "**guess**"}`;
}

function row(vendor: string, sheet: Sheet): string {
  const cells = [
    sheet.name,
    `\`${sheet.id}\``,
    chipName(sheet.chip),
    whatWorks(IMAGE.catalog.parse(draftOfSheet(vendor, sheet))),
    sheet.lacks ?? "",
    ratingOf(sheet),
    sheet.pinsFrom.map(link).join(", "),
  ];
  return `| ${cells.join(" | ")} |`;
}

/** An ESP32 pulls these up until the firmware has started. */
const PULLED_UP = [0, 1, 3, 5, 14, 15];

function notesOf(vendor: string, sheet: Sheet): string[] {
  const profile = IMAGE.catalog.parse(draftOfSheet(vendor, sheet));
  const mayClick =
    sheet.chip === "esp32" &&
    switchedOutputs(profile).some(
      ({ pin, inverted, expander }) => !inverted && !expander && PULLED_UP.includes(pin as number),
    );
  return [
    ...(sheet.note ? [sheet.note] : []),
    ...(profile.relays.length > 16
      ? [
          "So many relays leave [little memory](../performance.md#the-block) for rules, TLS or the ESPHome API.",
        ]
      : []),
    ...(mayClick
      ? ["A relay is on a pin that [may switch it on for a moment](profiles.md#pins-to-avoid) at power-on."]
      : []),
  ];
}

function section({ vendor, sheets }: Maker): string {
  const notes = [...new Set(sheets.flatMap((sheet) => notesOf(vendor, sheet)))].map((note) => {
    const names = sheets.filter((sheet) => notesOf(vendor, sheet).includes(note)).map(({ name }) => name);
    return `- **${names.join(", ")}:** ${note}\n`;
  });
  return [
    `## ${vendor}\n`,
    "<!-- prettier-ignore -->",
    "| Product | Id | Chip | Works | Not used | Rating | Pins from |",
    "| --- | --- | --- | --- | --- | --- | --- |",
    ...sheets.map((sheet) => row(vendor, sheet)),
    notes.length > 0 ? `\n${notes.join("")}` : "",
  ].join("\n");
}

export function productsPage(makers: readonly Maker[]): string {
  return [introduction(makers.flatMap(({ sheets }) => sheets).length), ...makers.map(section)].join("\n");
}
