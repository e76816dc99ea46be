/** Pins as ESPHome writes them, on the chip or on an expander, and the buses. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import type { Chip } from "../../modules/platform/platform.js";
import type { Component, Components } from "./components.js";
import {
  blockOf,
  flagOf,
  isBlock,
  optionalNumber,
  textOf,
  unreadable,
  wordOf,
  type Value,
} from "./values.js";

const PIN_KEYS = /^(id|number|mode|inverted|interrupt|allow_other_uses|drive_strength|ignore_\w+)$/;
const DEFAULT_I2C = { esp32: { sda: "21", scl: "22" }, esp32c3: { sda: "8", scl: "9" } };
/** From here on, an ESP32's pins have no resistors. */
const FIRST_WITHOUT_PULL = 34;

export interface Pin {
  readonly pin: number;
  readonly expander?: number;
  readonly inverted: boolean;
}

function gpioOf(value: Value | undefined, path: string): number {
  if (isBlock(value) && !Object.keys(value).every((key) => PIN_KEYS.test(key)))
    throw new Refusal(`${path}: must be a pin of the chip itself`);
  const number = isBlock(value) ? value.number : value;
  const [, digits] = /^(?:gpio)?\s*(\d+)$/.exec(wordOf(number)) ?? [];
  if (!digits) throw unreadable(number, path, "a pin's number, such as GPIO4");
  return Number(digits);
}

/** Undefined if the key is left out. */
export function gpioAt({ block, label }: Component, key: string): number | undefined {
  return block[key] === undefined ? undefined : gpioOf(block[key], `${label}: ${key}`);
}

export function pullOf({ block, label }: Component, { pin, expander }: Pin): "up" | "down" | false {
  const { mode } = blockOf(block.pin);
  const has = (word: string): boolean =>
    isBlock(mode) ? flagOf(mode[word], `${label}: ${word}`) : wordOf(mode).endsWith(word);
  if (!expander && pin >= FIRST_WITHOUT_PULL) return false;
  return has("pullup") ? "up" : has("pulldown") && "down";
}

export class Pins {
  /** Those that a pin was asked of. */
  readonly expanders: JsonObject[] = [];
  readonly #hubs: Component[] = [];
  readonly #components: Components;
  readonly #chip: Chip;

  constructor(components: Components, chip: Chip) {
    this.#components = components;
    this.#chip = chip;
  }

  /** It is high at rest, or the chip would not start. */
  get bootPin(): number {
    return this.#chip === "esp32" ? 0 : 9;
  }

  /** Undefined on an expander that we have no driver for. Both the pin and its component may invert. */
  of({ block, label }: Component): Pin | undefined {
    const fields = blockOf(block.pin);
    const inverted =
      flagOf(fields.inverted, `${label}: inverted`) !== flagOf(block.inverted, `${label}: inverted`);
    const hubKey = Object.keys(fields).find((key) => !PIN_KEYS.test(key));
    if (!hubKey) return { pin: gpioOf(block.pin, `${label}: pin`), inverted };
    const hub = this.#components.find(fields[hubKey]);
    if (!hub)
      throw new Refusal(`${label}: pin: there is no ${hubKey} with the id "${textOf(fields[hubKey])}"`);
    if (!this.#hubs.includes(hub)) {
      const expander = this.expanderOf(hub);
      if (!expander) return undefined;
      hub.taken = true;
      this.#hubs.push(hub);
      this.expanders.push(expander);
    }
    return { pin: gpioOf(fields.number, `${label}: pin`), expander: this.#hubs.indexOf(hub) + 1, inverted };
  }

  bus(user: Component, domain: string): Component {
    const bus = this.#components.hubOf(user, domain);
    if (!bus) throw new Refusal(`${user.label}: its ${domain} is missing`);
    return bus;
  }

  i2c(user: Component): JsonObject {
    const bus = this.bus(user, "i2c");
    if (bus.domain !== "i2c")
      throw new Refusal(`${user.label}: it is behind a multiplexer, which Wattlet cannot drive`);
    const { sda, scl } = { ...DEFAULT_I2C[this.#chip], ...bus.block };
    return { sda: gpioOf(sda, "i2c: sda"), scl: gpioOf(scl, "i2c: scl") };
  }

  spi(user: Component): JsonObject {
    const bus = this.bus(user, "spi");
    return {
      cs: gpioAt(user, "cs_pin"),
      sck: gpioAt(bus, "clk_pin"),
      mosi: gpioAt(bus, "mosi_pin"),
      miso: gpioAt(bus, "miso_pin"),
    };
  }

  private expanderOf(hub: Component): JsonObject | undefined {
    const { domain, block, label } = hub;
    const address = optionalNumber(block, "address", label);
    if (domain === "pcf8574") {
      const chip = flagOf(block.pcf8575, `${label}: pcf8575`) ? "pcf8575" : domain;
      return { chip, ...this.i2c(hub), address: address ?? 0x21 };
    }
    if (domain === "mcp23017") return { chip: domain, ...this.i2c(hub), address: address ?? 0x20 };
    if (domain === "mcp23s17" && !optionalNumber(block, "deviceaddress", label))
      return { chip: domain, ...this.spi(hub) };
    if (domain !== "sn74hc595") return undefined;
    const { sck, mosi } = block.data_pin
      ? { sck: gpioAt(hub, "clock_pin"), mosi: gpioAt(hub, "data_pin") }
      : this.spi(hub);
    const [latchPin, enablePin] = [gpioAt(hub, "latch_pin"), gpioAt(hub, "oe_pin")];
    return {
      chip: "74hc595",
      sck,
      mosi,
      latchPin,
      enablePin,
      count: optionalNumber(block, "sr_count", label),
    };
  }
}
