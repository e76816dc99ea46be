/** Turns an ESPHome configuration into a profile. */
import { Refusal } from "../../modules/core/data/errors.js";
import { shorten } from "../../modules/core/data/text.js";
import { IMAGE } from "../../modules/firmware.js";
import type { Chip } from "../../modules/platform/platform.js";
import { parseDraft, reviewed, type Imported } from "../../modules/profiles/imported.js";
import { productLike } from "../../modules/profiles/recognize.js";
import { productOfProject } from "../products/projects.js";
import { Components } from "./components.js";
import { loadConfig } from "./config.js";
import { Files } from "./files.js";
import { takeInputs } from "./inputs.js";
import { takeBuzzer, takeIndicator, takeTouchPanel } from "./lights.js";
import { takeMeter } from "./meter.js";
import { Outputs } from "./outputs.js";
import { Pins } from "./pins.js";
import type { Reading } from "./reading.js";
import { takeProbes, takeThermistor } from "./thermometers.js";
import { blockOf, secondsOf, textOf, unreadable, wordOf, type Block } from "./values.js";

const OTHER_PLATFORMS = ["esp8266", "rp2040", "bk72xx", "rtl87xx", "ln882x", "libretiny", "nrf52", "host"];
/** Boards whose names do not tell their chip. */
const BOARDS = Object.entries({
  c3: /^(bee_motion_mini|deneyapkartg|ttgo-t-oi-plus)$/,
  s2: /^(bee_motion|deneyapmini.*|um_rmp)$/,
  s3: /^(deneyapkart1av2|unphone[89]|arduino_nano_esp32)$/,
});
/** These say nothing of the board. Wattlet has its own of each. */
const HOUSEKEEPING = (
  "esphome esp32 logger api ota wifi mqtt mdns network captive_portal web_server improv_serial esp32_improv time " +
  "preferences dashboard_import http_request update safe_mode debug external_components globals"
).split(" ");
const HOUSEKEEPING_PLATFORMS =
  "status restart factory_reset safe_mode uptime wifi_signal wifi_info version total_daily_energy debug".split(
    " ",
  );

function variantOf({ variant, board }: Block): string {
  const text = wordOf(variant ?? board);
  if (!text || text.includes("$")) throw unreadable(variant ?? board, "esp32: board", "a board's name");
  const [, named] =
    /(?:32|[^a-z]|tiny|pro|feather|atom|core|stamp|nano)-?([chps]\d|c61)(?!\d)/.exec(text) ?? [];
  return BOARDS.find(([, pattern]) => pattern.test(text))?.[0] ?? named ?? "";
}

function chipOf(config: Block): Chip {
  // Older files name the platform under `esphome`.
  const { platform, board } = blockOf(config.esphome);
  const other = OTHER_PLATFORMS.find((each) => each in config || each === wordOf(platform));
  if (other) throw new Refusal(`it is for the ${other.toUpperCase()}, which Wattlet does not run on`);
  if (!config.esp32 && wordOf(platform) !== "esp32")
    throw new Refusal("it has no esp32: block, so it is not a whole ESPHome configuration for an ESP32");
  const variant = variantOf({ board, ...blockOf(config.esp32) });
  if (variant && variant !== "c3")
    throw new Refusal(`it is for the ESP32-${variant.toUpperCase()}, which Wattlet does not run on`);
  return variant ? "esp32c3" : "esp32";
}

function leftOf({ all }: Components): string[] {
  return all.flatMap(({ domain, platform, block, label, taken, triggersTaken }) => {
    if (!taken && !HOUSEKEEPING.includes(domain))
      return HOUSEKEEPING_PLATFORMS.includes(platform) ? [] : label;
    const startsOn = wordOf(block.restore_mode).endsWith("_on") && block.name;
    return Object.keys(block)
      .filter(
        (key) => (key.startsWith("on_") && !triggersTaken.has(key)) || (key === "restore_mode" && startsOn),
      )
      .map((trigger) => `The ${trigger} of ${label}`);
  });
}

/** What only a setting can hold, and what could do harm if it were missed. */
function adviceOn({ components, outputs }: Reading): string[] {
  const { cover, relays } = outputs;
  const [open, close] = [cover?.block.open_duration, cover?.block.close_duration].map(secondsOf);
  const pulsed = relays.filter(
    (relay) =>
      relay.offPin === undefined &&
      relay.components.some(({ block }) =>
        components.targetsOf(block.on_turn_on, "turn_off").some((each) => relay.components.includes(each)),
      ),
  );
  const motor = [...components.of("cover"), ...components.of("fan")].find(({ taken }) => !taken);
  return [
    ...(open && close
      ? [`ESPHome's times are settings here: set cover.openTime to ${open} and cover.closeTime to ${close}`]
      : []),
    ...pulsed.map(
      (relay) =>
        `Relay ${relays.indexOf(relay) + 1} could switch itself off again, and will now stay on: set its auto-off`,
    ),
    ...(motor && relays.length > 1
      ? [`The relays of ${motor.label} may drive a motor, and are plain switches now: check "interlock"`]
      : []),
  ];
}

function convert(config: Block): Imported {
  const chip = chipOf(config);
  const components = new Components(config);
  const pins = new Pins(components, chip);
  const outputs = new Outputs(components, pins);
  const reading: Reading = { components, pins, outputs, limits: {}, notes: [], lost: [] };
  const { name, friendly_name: friendlyName, project } = blockOf(config.esphome);
  const draft = {
    id: "esphome",
    name: shorten(textOf(friendlyName) || textOf(name), 40),
    chip,
    ...outputs.toProfile(),
    ...takeInputs(components, pins, outputs),
    meter: takeMeter(reading),
    ntc: takeThermistor(reading),
    touch: takeTouchPanel(reading),
    probes: takeProbes(reading),
    buzzer: takeBuzzer(reading),
    indicator: takeIndicator(reading),
    expanders: pins.expanders,
    limits: Object.keys(reading.limits).length > 0 ? reading.limits : undefined,
  };
  const profile = parseDraft(IMAGE.catalog, draft);
  const builtIn = productOfProject(textOf(blockOf(project).name)) ?? productLike(IMAGE.catalog, profile);
  const lost = [...new Set([...leftOf(components), ...reading.lost])];
  return reviewed(profile, builtIn, [...adviceOn(reading), ...reading.notes], lost);
}

/** `subject` is what a refusal calls the file. */
export function importEsphome(path: string, subject: string, bytes: Uint8Array): Imported {
  try {
    const files = new Files();
    const imported = convert(loadConfig(path, bytes, files));
    const { name } = imported.profile;
    if (files.guessed.size > 0 && /[^ -~]/.test(name))
      imported.warnings.push(
        `The name "${name}" may be garbled: save ${[...files.guessed].join(" and ")} as UTF-8`,
      );
    return imported;
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`${subject}: ${error.message}`) : error;
  }
}
