/** Turns a Tasmota template for an ESP32 or an ESP32-C3 into a profile. */
import { Refusal } from "../core/data/errors.js";
import { frozen, thawed } from "../core/data/frozen.js";
import { isObject, type JsonObject } from "../core/data/json.js";
import { inAnyCase } from "../core/data/loose.js";
import { ITEM_BYTES, needRoom } from "../core/data/room.js";
import { parseNumber } from "../core/data/schema.js";
import { shorten } from "../core/data/text.js";
import type { Chip } from "../platform/platform.js";
import type { Catalog } from "./catalog.js";
import { isCover, parseDraft, reviewed, type Imported } from "./imported.js";
import { usesPin } from "./pins.js";
import type { Profile } from "./profile.js";
import { productLike } from "./recognize.js";
import { applyInterlocks, applySwitchModes } from "./tasmota-behaviour.js";
import { Commands } from "./tasmota-commands.js";
import { takeMeter, takeThermistor } from "./tasmota-meter.js";
import { describe, TemplatePins } from "./tasmota-roles.js";
import { takeWiring, type Wiring } from "./tasmota-wiring.js";

/** Which GPIO each entry of an ESP32 template is for. On the C3 it is the entry's index. */
// prettier-ignore
export const ESP32_PINS = frozen([
  0, 1, 2, 3, 4, 5, 9, 10, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27,
  6, 7, 8, 11, 32, 33, 34, 35, 36, 37, 38, 39,
]);
/** What an import holds in lists by pin, and in texts. */
const LISTS_BYTES = 3072;
const C3_ENTRIES = 22;
const CODE = frozen({ min: 0, max: 65535, integer: true });
const OTHER_CHIPS: Readonly<Record<number, string>> = frozen({
  13: "ESP8266",
  14: "ESP8266",
  21: "ESP32-C2",
  29: "ESP32-C5",
  31: "ESP32-C6",
  38: "ESP32-S3",
});

function textField(template: JsonObject, name: string): string {
  const value = inAnyCase(template, name);
  return typeof value === "string" ? value : "";
}

export function isTasmotaTemplate(value: unknown): value is JsonObject {
  return isObject(value) && inAnyCase(value, "GPIO") !== undefined;
}

function chipOf(template: JsonObject): Chip {
  const codes = inAnyCase(template, "GPIO");
  const count = Array.isArray(codes) ? codes.length : 0;
  // An S2's template is as long as an ESP32's.
  const isS2 =
    count === ESP32_PINS.length &&
    /(\b|32)s2\b/i.test(`${textField(template, "ARCH")} ${textField(template, "NAME")}`);
  const other = isS2 ? "ESP32-S2" : OTHER_CHIPS[count];
  if (other) throw new Refusal(`template: it is for an ${other}, which Wattlet does not run on`);
  if (count === ESP32_PINS.length) return "esp32";
  if (count === C3_ENTRIES) return "esp32c3";
  throw new Refusal(
    `template.GPIO: must be a list of 36 codes for an ESP32, or 22 for an ESP32-C3, not ${count}`,
  );
}

/** By GPIO. */
function codesOf(template: JsonObject, chip: Chip, commands: Commands): number[] {
  const codes: number[] = [];
  (inAnyCase(template, "GPIO") as unknown[]).forEach((entry, index) => {
    codes[chip === "esp32" ? ESP32_PINS[index]! : index] = parseNumber(
      CODE,
      entry,
      `template.GPIO[${index}]`,
    );
  });
  commands.each(
    "gpio",
    (data, pin) => codes[pin] === 1 && void (codes[pin] = parseNumber(CODE, data, `Gpio${pin}`)),
  );
  return codes;
}

/** Where an ESP32's template has its flash pins, an S2's has its GPIO 35 to 38. */
function checkNotS2(codes: readonly number[], { uses }: TemplatePins): void {
  const onFlash = uses.find(({ pin, role }) => (pin === 6 || pin === 11) && role !== "Option A");
  // A template that leaves every pin to the user has the missing GPIO 24 among them.
  if (onFlash ?? (codes[6] && codes[11] && !codes[24]))
    throw new Refusal(
      `template: GPIO ${onFlash?.pin ?? 6} is reserved for the ESP32's flash, so it is faulty, or for an ESP32-S2, which Wattlet does not run on`,
    );
}

/** Fills in what a template cannot say. Returns the keys that it took. */
function borrow(known: Profile, pins: TemplatePins, wiring: Wiring, saidOfInterlocks: boolean): string[] {
  const { draft } = wiring;
  const { meter, ntc } = draft as { meter?: JsonObject; ntc?: JsonObject };
  const probes = (known as JsonObject).probes as readonly { pin?: number; sda?: number }[] | undefined;
  const keys: string[] = [];
  const isFree = (pin?: number): boolean =>
    !pins.uses.some((use) => use.pin === pin && use.role !== "I2C SDA");
  if (ntc && !ntc.ohms && ntc.analog === known.ntc?.analog) keys.push("ntc");
  if (meter?.cf1 !== undefined && meter.chip === known.meter?.chip) keys.push("meter");
  if (!draft.probes && probes?.every(({ pin, sda }) => isFree(pin ?? sda))) keys.push("probes");
  if (!saidOfInterlocks) keys.push(isCover(known) ? "cover" : "interlock");
  // A template may call them plain LEDs.
  if (
    known.indicator?.pixels?.some(({ pin }) => pins.uses.some((use) => use.pin === pin && use.role === "Led"))
  ) {
    keys.push("indicator");
    for (const relay of draft.relays) relay.led = undefined;
  }
  return keys.filter((key) => (draft[key] = (known as JsonObject)[key]));
}

/** Takes what the commands then act on. Returns the keys that it took. */
function borrowWiring(
  known: Profile,
  pins: TemplatePins,
  { draft, relayNumbers, switchNumbers }: Wiring,
): string[] {
  const keys: ("expanders" | "relays" | "inputs" | "buttons")[] = [];
  // A template has only the bus of an I²C expander.
  const isOnBus = ({ sda }: JsonObject): boolean =>
    pins.uses.some(({ pin, role }) => pin === sda && role === "I2C SDA");
  if (draft.relays.length === 0 && known.expanders?.every(isOnBus)) {
    keys.push("expanders", "relays");
    known.relays.forEach((_, index) => (relayNumbers[index] = index + 1));
  }
  // It may call wall switches buttons, and a button that is held resets the device.
  const hasFalseButtons = known.inputs?.some(
    ({ pin, expander, mode }) => !expander && !mode && draft.buttons.some((each) => each.pin === pin),
  );
  if (hasFalseButtons) keys.push("buttons");
  if (hasFalseButtons || (keys.length > 0 && draft.inputs.length === 0 && known.inputs)) {
    keys.push("inputs");
    known.inputs!.forEach((_, index) => (switchNumbers[index] = index + 1));
  }
  needRoom("template", keys.length && 2 * known.relays.length * ITEM_BYTES);
  for (const key of keys) (draft as JsonObject)[key] = thawed(known[key]);
  return keys;
}

/** `more` has commands besides the template's own. */
export function importTasmota(catalog: Catalog, template: JsonObject, more = ""): Imported {
  const chip = chipOf(template);
  needRoom("template", ESP32_PINS.length * ITEM_BYTES, LISTS_BYTES);
  const commands = new Commands(`${textField(template, "CMND")}\n${more}`);
  const codes = codesOf(template, chip, commands);
  const pins = new TemplatePins(codes);
  if (chip === "esp32") checkNotS2(codes, pins);
  const meter = takeMeter(pins);
  const wiring = takeWiring(pins, commands);
  const name = shorten(textField(template, "NAME"), 40);
  const ntc = takeThermistor(pins, commands);
  const draft = Object.assign(wiring.draft, { id: "tasmota", name, chip, meter, ntc });

  const product = productLike(catalog, parseDraft(catalog, { ...draft, inputs: undefined }));
  const notes: string[] = [];
  const borrowed = product ? borrowWiring(product, pins, wiring) : [];
  applySwitchModes(commands, wiring);
  const saidOfInterlocks = applyInterlocks(commands, wiring, notes);
  if (product) borrowed.push(...borrow(product, pins, wiring, saidOfInterlocks));
  if (borrowed.length > 0)
    notes.push(`A template does not say all, so the built-in profile gave: ${borrowed.join(", ")}`);
  if (
    !saidOfInterlocks &&
    !draft.cover &&
    draft.relays.length === 2 &&
    /curtain|shutter|blind|roller/i.test(name)
  ) {
    draft.interlock = [[1, 2]];
    notes.push('By its name it drives a motor, so its relays are interlocked. For a cover, add "cover": {}');
  }
  if (draft.relays.length === 0 && pins.find("I2C SDA"))
    notes.push(
      'If its relays are on an I²C expander, add "expanders" and "relays": a template has only the bus',
    );
  if (ntc && !ntc.ohms && !borrowed.includes("ntc")) {
    Object.assign(ntc, { ohms: 10000, beta: 3350, seriesOhms: 32000 });
    notes.push(
      "The thermistor has Tasmota's default divider, and may read 40 °C low: add the board's AdcParam command",
    );
  }
  if (meter?.cf !== undefined && !borrowed.includes("meter"))
    notes.push("The meter's divider and shunt are guesses, and may be 30 % off: calibrate it");

  const profile = parseDraft(catalog, draft);
  const lost = pins.uses
    .filter(({ taken, pin }) => !taken && !usesPin(profile, pin))
    .sort((first, second) => first.pin - second.pin)
    .map(describe)
    .concat(commands.left().map((command) => `The command ${command}`));
  return reviewed(profile, product, notes, lost);
}
