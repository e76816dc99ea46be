import { Refusal } from "../core/data/errors.js";
import { frozen } from "../core/data/frozen.js";
import { isObject } from "../core/data/json.js";
import type { Chip } from "../platform/platform.js";
import type { Profile } from "./profile.js";

interface PinRules {
  readonly name: string;
  readonly last: number;
  readonly missing: readonly number[];
  readonly flash: readonly number[];
  readonly firstInputOnly: number;
  /** The first ADC's pins. The second cannot be read while Wi-Fi is on. */
  readonly analog: { readonly first: number; readonly last: number };
}

// The flash pins of every package. An ESP32's also takes 9 and 10, or 16 and 17, which only the chip itself can tell.
const RULES: Readonly<Record<Chip, PinRules>> = frozen({
  esp32: {
    name: "ESP32",
    last: 39,
    missing: [20, 24, 28, 29, 30, 31],
    flash: [6, 7, 8, 11],
    firstInputOnly: 34,
    analog: { first: 32, last: 39 },
  },
  esp32c3: {
    name: "ESP32-C3",
    last: 21,
    missing: [],
    flash: [11, 12, 13, 14, 15, 16, 17],
    firstInputOnly: 22,
    analog: { first: 0, last: 4 },
  },
});

const OUTPUT_KEYS = frozen(["pin", "tx", "cs", "sck", "mosi", "sel", "sda", "scl"]);
const INPUT_KEYS = frozen(["rx", "analog", "miso", "cf", "cf1", "tachometer"]);

interface PinUse {
  readonly pin: number;
  readonly path: string;
  readonly output: boolean;
}

/** Finds pins by the names of their keys, so that a new part is checked without more code. */
function collectPins(value: unknown, path: string, uses: PinUse[]): PinUse[] {
  if (Array.isArray(value)) value.forEach((item, index) => collectPins(item, `${path}[${index}]`, uses));
  else if (isObject(value)) {
    for (const key in value) {
      const child = value[key];
      const output = key.endsWith("Pin") || (OUTPUT_KEYS as readonly string[]).includes(key);
      if (typeof child !== "number") collectPins(child, `${path}.${key}`, uses);
      else if (output || (INPUT_KEYS as readonly string[]).includes(key))
        uses.push({ pin: child, path: `${path}.${key}`, output: output && !path.includes(".buttons") });
    }
  }
  return uses;
}

/** Refuses a pin that is used twice, and with `chip`, one that the chip lacks or reserves. */
export function checkPins(profile: Profile, chip: Chip | undefined): void {
  const uses = collectPins(profile, "profile", []);
  for (const use of uses) {
    const first = uses.find(({ pin }) => pin === use.pin)!;
    const sharedBus = /\.(sda|scl)$/.test(use.path) && first.path.endsWith(use.path.slice(-4));
    const problem =
      first === use || sharedBus ? chip && problemWith(use, RULES[chip]) : `is already used by ${first.path}`;
    if (problem) throw new Refusal(`${use.path}: GPIO ${use.pin} ${problem}`);
  }
}

function problemWith({ pin, path, output }: PinUse, rules: PinRules): string | undefined {
  if (pin > rules.last || rules.missing.includes(pin)) return `does not exist on the ${rules.name}`;
  if (rules.flash.includes(pin)) return `is reserved for the ${rules.name}'s flash`;
  if (output && pin >= rules.firstInputOnly) return `is input-only on the ${rules.name}`;
  const { first, last } = rules.analog;
  if (path.endsWith(".analog") && (pin < first || pin > last))
    return `is no analog input on the ${rules.name}; use ${first} to ${last}`;
  return undefined;
}

/** Why these parts of a profile cannot run on a chip whose flash has `flashPins`, if they cannot. */
export function flashConflict(parts: object, flashPins: readonly number[]): string | undefined {
  const use = collectPins(parts, "profile", []).find(({ pin }) => flashPins.includes(pin));
  return use && `${use.path}: GPIO ${use.pin} is wired to the flash on this chip`;
}

export function chipName(chip: Chip): string {
  return RULES[chip].name;
}

export function usesPin(profile: Profile, pin: number): boolean {
  return collectPins(profile, "profile", []).some((use) => use.pin === pin);
}
