/** Boards that are sold. docs/profiles.md says where each one's pins and limits come from. */
import { frozen } from "../core/data/frozen.js";

function rated(maxCurrent: number): Record<string, number> {
  return { maxCurrent, maxPower: 230 * maxCurrent, maxVoltage: 280, maxTemperature: 90 };
}

function activeLow(pin: number): { pin: number; inverted: true } {
  return { pin, inverted: true };
}

const ATHOM = frozen({ vendor: "Athom", chip: "esp32c3" });

const SHELLY_MINI = frozen({
  vendor: "Shelly",
  chip: "esp32c3",
  relays: [{ pin: 5 }],
  buttons: [{ pin: 1 }],
  indicator: { single: activeLow(0) },
  ntc: { analog: 3, ohms: 4700, seriesOhms: 5600, beta: 3350 },
  limits: rated(8),
  meter: { chip: "bl0942", rx: 7, tx: 6, baud: 9600 },
});

export const PRODUCTS = frozen([
  {
    ...ATHOM,
    id: "athom-dual-plug-v3",
    name: "Dual Plug V3",
    relays: [{ pin: 4 }, { pin: 5 }],
    buttons: [{ pin: 7 }, { pin: 3 }],
    indicator: { single: activeLow(6) },
    limits: rated(16),
    meter: { chip: "bl0939", rx: 20, tx: 21 },
  },
  {
    ...ATHOM,
    id: "athom-mini-relay",
    name: "Mini Relay",
    relays: [{ pin: 6 }],
    buttons: [{ pin: 3 }],
    indicator: { single: activeLow(7) },
    limits: rated(10),
    meter: { chip: "cse7766", rx: 20 },
  },
  {
    ...ATHOM,
    id: "athom-plug-v3",
    name: "Plug V3",
    relays: [{ pin: 5 }],
    buttons: [{ pin: 3 }],
    indicator: { single: activeLow(6) },
    limits: rated(16),
    meter: { chip: "cse7766", rx: 20 },
  },
  {
    id: "gtem",
    name: "GTEM",
    vendor: "DitroniX",
    chip: "esp32",
    indicator: { red: activeLow(2), green: activeLow(4), blue: activeLow(15) },
    // No relay: this raises an alarm shortly before the current register ends, at 65 A.
    limits: { maxCurrent: 55, maxVoltage: 280 },
    meter: {
      chip: "atm90e26",
      cs: 5,
      sck: 18,
      miso: 19,
      mosi: 23,
      meterConstant: 1000,
      // The maker's figure is 24 times this: it was worked out for an amplifier gain that the board does not use.
      plConstant: 4_057_036,
      gainMetering: 0,
      gainVoltage: 0xa028,
      gainCurrent: 0x7dfb,
    },
  },
  {
    id: "rowi2",
    name: "Rowi2",
    vendor: "Vaiotech",
    chip: "esp32",
    relays: [{ pin: 2 }],
    buttons: [{ pin: 4 }],
    indicator: { red: activeLow(18), green: activeLow(19), blue: activeLow(21) },
    limits: rated(10),
    meter: { chip: "bl0940", rx: 16, tx: 17, resistorOne: 0.5118, resistorShunt: 1.045 },
  },
  { ...SHELLY_MINI, id: "shelly-1pm-mini-gen3", name: "1PM Mini Gen3" },
  {
    id: "shelly-plus-1pm",
    name: "Plus 1PM",
    vendor: "Shelly",
    chip: "esp32",
    relays: [{ pin: 26 }],
    buttons: [{ pin: 25 }],
    ntc: { analog: 32, beta: 3350 },
    limits: rated(16),
    meter: { chip: "bl0937", cf: 5, cf1: 18, sel: 23, voltageDivider: 1925 },
  },
  { ...SHELLY_MINI, id: "shelly-plus-1pm-mini", name: "Plus 1PM Mini" },
  {
    id: "shelly-plus-plug-s",
    name: "Plus Plug S",
    vendor: "Shelly",
    chip: "esp32",
    relays: [{ pin: 4 }],
    buttons: [{ pin: 9 }],
    // No indicator: the LEDs on 25 and 26 are WS2812, which a plain output cannot light.
    ntc: { analog: 33, beta: 3350 },
    limits: rated(10),
    meter: { chip: "bl0937", cf: 10, cf1: 22, sel: 19, voltageDivider: 1830 },
  },
  {
    id: "sonoff-powr316d",
    name: "POWR316D",
    vendor: "Sonoff",
    chip: "esp32",
    relays: [{ pin: 13 }],
    buttons: [{ pin: 0 }],
    indicator: { red: activeLow(18), green: activeLow(5) },
    limits: rated(16),
    meter: { chip: "cse7766", rx: 16 },
  },
  {
    id: "tongou-sy2",
    name: "SY2",
    vendor: "Tongou",
    chip: "esp32",
    relays: [{ pin: 12, offPin: 2 }],
    buttons: [{ pin: 0 }],
    indicator: { red: activeLow(5), green: { pin: 15 } },
    ntc: { analog: 34, ohms: 100_000, seriesOhms: 40_000 },
    limits: rated(16),
    meter: { chip: "bl0942", rx: 13, tx: 14 },
  },
]);
