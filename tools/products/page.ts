/** Makes docs/reference/products.md. */
import { IMAGE } from "../../modules/firmware.js";
import { chipName } from "../../modules/profiles/pins.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { switchedOutputs } from "../../modules/profiles/recognize.js";
import { draftOfSheet, type Maker, type Sheet, type Source } from "./sheet.js";

function introduction(makers: readonly Maker[]): string {
  const count = makers.flatMap(({ sheets }) => sheets).length;
  const anchorOf = (vendor: string): string =>
    vendor
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  return `# Products

This page is generated from the product sheets in \`tools/products\` by \`npm run docs\`.

## Is my device supported?

**Nothing here has been tried on a real device.** What decides is the chip inside, and that you can put other firmware on it.

<!-- prettier-ignore -->
| Your device | Supported? |
| --- | --- |
| One of the ${count} [listed below](#the-list), with the chip that is listed | Yes. Choose it by name when you set the device up, or later under System › Board |
| Another, with an **ESP32** or **ESP32-C3** and at least 4 MB of flash | Probably. [Import](importing.md) its Tasmota template or ESPHome YAML, or [write a profile](profiles.md) |
| An ESP8266 or ESP8285, as in many older plugs | No |
| An ESP32-C2 (ESP8684), C5, C6, H2, S2 or S3 | No |
| A Beken (BK7231), Realtek or other chip, as in many Tuya plugs; any Zigbee or Z-Wave plug | No |
| One that its maker has locked, with secure boot or flash encryption | No |

Makers change the chip without changing the product's name, so find out which yours has:

- **It runs Tasmota:** its Information page names the chip and the flash size.
- **It runs ESPHome:** its YAML has \`esp32:\`, and the \`board\` or \`variant\` there names the chip. \`esp8266:\`, \`bk72xx:\` and \`rtl87xx:\` mean no.
- **It runs either:** \`npx wattlet install HOST --dry-run\` shows whether it can [move to Wattlet](../guides/moving.md), and changes nothing.
- **It runs its maker's firmware:** look the model up in [Blakadder's templates](https://templates.blakadder.com) or
  [ESPHome Devices](https://devices.esphome.io). Or unplug it, open it, and read the print on the chip or its module.

## Before you trust it

- **Try each relay with a lamp first,** and see that on is on and off is off. The wiring comes from other firmwares' published
  configurations, by the contributors to Tasmota, Blakadder's templates, ESPHome Devices, RavenSystem's wiki and the makers' repositories.
- **[Calibrate](energy.md#calibration) the meter** before you go by its total.
- **Compare the rating with your device's label.** Versions for the US and Australia are often rated lower. If yours is, lower the
  [limits](settings.md#protection). A setting cannot raise them; for that, edit a copy of the [profile](profiles.md).

A device with a meter and a relay [switches off](energy.md#protection) 10 % above its rated current or power, above 280 V, and above 90 °C if it measures its temperature. Those two
limits are Wattlet's own. Where no watts are listed, the rated power is the current times 230 V. A device with no meter cannot tell that it is overloaded.

## The list

${makers.map(({ vendor }) => `[${vendor}](#${anchorOf(vendor)})`).join(" · ")}

"Id" is the name for \`--profile\`. An input is for a wall switch or a contact, and a thermistor measures the heat inside the case. The rating is
for each relay or channel, with a resistive load such as a heater. A **guess** is a cautious figure where no source was found.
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
          "So many relays leave [little memory](../performance.md#what-does-not-fit) for rules, TLS or the ESPHome API.",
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
    `### ${vendor}\n`,
    "<!-- prettier-ignore -->",
    "| Product | Id | Chip | What works | What does not | Rating | Wiring from |",
    "| --- | --- | --- | --- | --- | --- | --- |",
    ...sheets.map((sheet) => row(vendor, sheet)),
    notes.length > 0 ? `\n${notes.join("")}` : "",
  ].join("\n");
}

export function productsPage(makers: readonly Maker[]): string {
  return [introduction(makers), ...makers.map(section)].join("\n");
}
