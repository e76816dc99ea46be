import type { Maker } from "../sheet.js";
import { blakadder, esphome } from "../sources.js";
import { activeLow, led, lowLed, pins } from "../wiring.js";

const PLUG = {
  relays: pins(13),
  buttons: pins(4),
  indicator: lowLed(2),
  // ESPHome's page has 1.26 mΩ, and then multiplies the power by 28.4 / 24.5.
  meter: { chip: "bl0937", cf: 27, cf1: 26, sel: 14, voltageDivider: 1570, resistorShunt: 1.087 },
};
const MODULE = { relays: pins(12), inputs: pins(5), buttons: pins(4), indicator: led(0) };

/** A DIN relay that Tongou sells too. */
export const DIN_RELAY = {
  relays: [{ pin: 12, offPin: 2 }],
  buttons: pins(0),
  indicator: { red: activeLow(5), green: { pin: 15 } },
  ntc: { analog: 34, ohms: 100_000, seriesOhms: 40_000 },
  meter: { chip: "bl0942", rx: 13, tx: 14 },
};

export const NOUS: Maker = {
  vendor: "Nous",
  sheets: [
    {
      id: "nous-a6t",
      name: "A6T",
      chip: "esp32",
      board: PLUG,
      pinsFrom: [blakadder("nous_A6T")],
      rating: { amps: 10 },
      note: "The meter is set up as for the A8T, which has the same wiring, so calibrate it.",
    },
    {
      id: "nous-a8t",
      name: "A8T",
      chip: "esp32",
      board: PLUG,
      pinsFrom: [esphome("nous-a8t"), blakadder("nous_A8T")],
      rating: { amps: 10, from: blakadder("nous_A8T") },
      note: "The meter is set up as one owner measured it, so calibrate yours.",
    },
    {
      id: "nous-b1t",
      name: "B1T",
      chip: "esp32",
      board: MODULE,
      pinsFrom: [blakadder("nous_B1T")],
      rating: { amps: 16, from: { ...blakadder("nous_B1T"), title: "A shop's link at Blakadder" } },
    },
    {
      id: "nous-b2t",
      name: "B2T",
      chip: "esp32",
      board: { ...MODULE, meter: { chip: "bl0942", rx: 3, tx: 1 } },
      pinsFrom: [blakadder("nous_B2T")],
      rating: { amps: 10 },
    },
    {
      id: "nous-b3t",
      name: "B3T",
      chip: "esp32",
      board: {
        ...MODULE,
        relays: pins(12, 13),
        inputs: pins(5, 18),
        meter: { chip: "bl0939", rx: 3, tx: 1 },
      },
      pinsFrom: [blakadder("nous_B3T")],
      rating: { amps: 5 },
    },
    {
      id: "nous-d3t",
      name: "D3T",
      chip: "esp32",
      board: DIN_RELAY,
      pinsFrom: [blakadder("nous_D3T")],
      rating: { amps: 25, from: blakadder("nous_D3T") },
    },
  ],
};
