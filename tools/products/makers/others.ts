/** Makers with one or two products. */
import type { Maker, Source } from "../sheet.js";
import { autoconf, blakadder, esphome, TEMPLATES } from "../sources.js";
import { activeLow, CALIBRATE, lit, lowLed, pins, UNKNOWN_DIVIDER } from "../wiring.js";
import { DIN_RELAY } from "./nous.js";

const github = (title: string, repository: string): Source => ({
  title,
  url: `https://github.com/${repository}`,
});
const ROWI2 = github("Vaiotech", "vt-vaio/rowi2");
/** All that a NEMA 5-15 plug may carry, at 125 V. */
const US_PLUG = { amps: 15, watts: 1875 };

export const OTHERS: readonly Maker[] = [
  {
    vendor: "CozyLife",
    sheets: [
      {
        id: "cozylife-16a",
        name: "HomeKit Plug 16A",
        chip: "esp32",
        board: {
          relays: pins(25),
          buttons: pins(1),
          indicator: lowLed(23),
          meter: { chip: "bl0937", cf: 19, cf1: 22, sel: 26, voltageDivider: UNKNOWN_DIVIDER },
        },
        pinsFrom: [TEMPLATES],
        rating: { amps: 16, from: TEMPLATES },
        note: CALIBRATE,
      },
    ],
  },
  {
    vendor: "DitroniX",
    sheets: [
      {
        id: "gtem",
        name: "GTEM",
        chip: "esp32",
        board: {
          indicator: { red: activeLow(2), green: activeLow(4), blue: activeLow(15) },
          limits: { maxCurrent: 55, maxVoltage: 280 },
          meter: {
            chip: "atm90e26",
            cs: 5,
            sck: 18,
            miso: 19,
            mosi: 23,
            meterConstant: 1000,
            plConstant: 4_057_036,
            gainMetering: 0,
            gainVoltage: 0xa028,
            gainCurrent: 0x7dfb,
          },
        },
        pinsFrom: [github("DitroniX", "DitroniX/GTEM-Grid-Tie-Energy-Monitor")],
        note: "It raises an alarm at 55 A, as the chip's range ends at 65. It is set up for an SCT-013-000 clamp and a 12 V transformer. Check the total against a known load, since two constants differ from the maker's: `plConstant` is a 24th, as the board uses no amplifier gain, and `gainMetering` is 0, where the maker's 0x1D39 would count 23 % more. No source gives the SPI pins, so they are inferred.",
      },
    ],
  },
  {
    vendor: "QuietCool",
    sheets: [
      {
        id: "quietcool-afg-smt-pro-2",
        name: "AFG SMT PRO-2.0",
        chip: "esp32",
        board: { fan: { driver: "taps", taps: pins(5, 23) }, probes: [{ type: "sht3x", sda: 18, scl: 19 }] },
        pinsFrom: [TEMPLATES],
        note: "An attic fan with two speeds, whose relays are never on together.",
      },
    ],
  },
  {
    vendor: "Smart Hut",
    sheets: [
      {
        id: "smart-hut-plug",
        name: "Plug",
        chip: "esp32c3",
        board: {
          relays: [lit(4, 1)],
          buttons: pins(20),
          indicator: lowLed(6),
          meter: { chip: "bl0937", cf: 7, cf1: 3, sel: 5, voltageDivider: 1446, resistorShunt: 0.6145 },
        },
        pinsFrom: [github("Smart Hut", "Smart-Hut/Smart-Plug")],
        rating: { amps: 10 },
        projects: ["smarthut.esp32c3_plug"],
      },
    ],
  },
  {
    vendor: "SwitchBot",
    sheets: [
      {
        id: "switchbot-plug-mini",
        name: "Plug Mini W1901400",
        chip: "esp32c3",
        board: {
          relays: [lit(6, 7)],
          buttons: pins(2),
          indicator: lowLed(8),
          meter: { chip: "bl0937", cf: 18, cf1: 19, sel: 20, voltageDivider: UNKNOWN_DIVIDER },
        },
        pinsFrom: [blakadder("switchbot_plugmini_W1901400")],
        rating: { ...US_PLUG, from: github("Its NEMA 5-15 plug", "kendallgoto/switchbota") },
        note: `Also for the W1901401. ${CALIBRATE}`,
      },
    ],
  },
  {
    vendor: "Tongou",
    sheets: [
      {
        id: "tongou-sy2",
        name: "SY2",
        chip: "esp32",
        board: DIN_RELAY,
        pinsFrom: [autoconf("esp32/tongou_TO-Q-SY2-JWM")],
        rating: { amps: 16 },
        note: "The Nous D3T has the same pins, and is sold as 25 A.",
      },
    ],
  },
  {
    vendor: "Vaiotech",
    sheets: [
      {
        id: "rowi2",
        name: "Rowi2",
        chip: "esp32",
        board: {
          relays: pins(2),
          buttons: pins(4),
          indicator: { red: activeLow(18), green: activeLow(19), blue: activeLow(21) },
          meter: { chip: "bl0940", rx: 16, tx: 17, resistorOne: 0.5118, resistorShunt: 1.045 },
        },
        pinsFrom: [ROWI2],
        rating: { amps: 10, from: { ...ROWI2, title: "The maker's highest setting" } },
        lacks: "The climate sensors",
        projects: ["Kiwi Warmer.Rowi2 Plug"],
      },
    ],
  },
  {
    vendor: "Wyze",
    sheets: [
      {
        id: "wyze-plug",
        name: "Plug",
        chip: "esp32",
        board: { relays: [lit(16, 19)], buttons: pins(15), indicator: lowLed(5) },
        pinsFrom: [TEMPLATES],
        rating: {
          amps: 15,
          watts: 1800,
          from: {
            title: "How To Digital Stuff",
            url: "https://www.howtodigitalstuff.com/smart-plugs-max-wattage/",
          },
        },
        note: "Only for the version with an ESP32.",
      },
      {
        id: "wyze-plug-outdoor",
        name: "Plug Outdoor",
        chip: "esp32",
        board: {
          relays: [lit(15, 19), lit(32, 16)],
          buttons: [18, 17].map((pin) => ({ pin, inverted: false })),
          indicator: lowLed(5),
          // ESPHome's page reads it as an HLW8012 with 770, and scales the power by 58 / 134. This gives the same.
          meter: { chip: "bl0937", cf: 27, cf1: 26, sel: 25, voltageDivider: 1692 },
        },
        pinsFrom: [TEMPLATES, esphome("wyze-outdoor-plug")],
        rating: US_PLUG,
        lacks: "The light sensor",
        note: "One meter reads both outlets, so the limit is on their sum. It is the most that a US plug may carry.",
      },
    ],
  },
];
