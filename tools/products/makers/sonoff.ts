import type { Maker, Sheet, Source } from "../sheet.js";
import { autoconf, blakadder, esphome, homekit, TEMPLATES } from "../sources.js";
import { activeLow, lit, lowLed, pins } from "../wiring.js";

const help = (page: string): Source => ({ title: "Sonoff", url: `https://help.sonoff.tech/docs/${page}` });
const BY_MODEL: Source = { title: "The model number" };

const DUAL = { relays: pins(27, 14), inputs: pins(32, 33), buttons: pins(0), indicator: lowLed(13) };
const DUAL_SOURCES = [TEMPLATES, esphome("sonoff-dual-r3")];
const DUAL_RATING = {
  amps: 10,
  from: { title: "Open Hardware Directory", url: "https://openhardware.directory/devices/sonoff-dual-r3" },
};
const DUAL_SUM = "No rating for the sum was found: set it from the label.";

const POW = {
  relays: pins(13),
  buttons: pins(0),
  indicator: { red: activeLow(18), green: activeLow(5) },
  meter: { chip: "cse7766", rx: 16 },
};

const TH = { buttons: pins(0), indicator: lowLed(15), probes: [{ pin: 25, powerPin: 27 }] };
const TH_16 = lit(21, 16);
const TH_20 = { ...lit(22, 16), offPin: 19, pulseMs: 100 };
const TH_LACKS = "The green light, the MS01 and WTS01 probes";

function switchMan(relays: number[], buttons: number[]): Sheet {
  return {
    id: `sonoff-m5-${relays.length}c`,
    name: `SwitchMan M5-${relays.length}C`,
    chip: "esp32",
    board: { relays: pins(...relays), buttons: pins(...buttons), indicator: lowLed(5) },
    pinsFrom: [TEMPLATES],
    lacks: "The backlight",
  };
}

function txUltimate(gangs: number): Sheet {
  return {
    id: `sonoff-tx-ultimate-${gangs}`,
    name: `TX Ultimate ${gangs}`,
    chip: "esp32",
    board: {
      relays: pins(18, 17, 27, 23).slice(0, gangs),
      // The templates have the panel's Rx and Tx the wrong way round.
      touch: { rx: 22, powerPin: 5, keys: gangs },
      indicator: { pixels: [{ pin: 13, count: 28, powerPin: 26 }] },
    },
    pinsFrom: [TEMPLATES],
    lacks: "The speaker, the vibration motor",
    note: "Choose the one with as many keys as yours has.",
  };
}

export const SONOFF: Maker = {
  vendor: "Sonoff",
  sheets: [
    {
      id: "sonoff-basicr4",
      name: "BASICR4",
      chip: "esp32c3",
      board: { relays: pins(4), buttons: pins(9), indicator: { single: { pin: 6 } } },
      pinsFrom: [blakadder("sonoff_BASICR4"), esphome("sonoff-basic-r4-v1.0"), homekit("sonoff-devices")],
      rating: {
        amps: 10,
        watts: 2400,
        from: { ...blakadder("sonoff_BASICR4"), title: "A shop's link at Blakadder" },
      },
      lacks: "Magic Switch",
    },
    {
      id: "sonoff-dual-r3",
      name: "Dual R3",
      chip: "esp32",
      board: { ...DUAL, meter: { chip: "cse7761", rx: 26, tx: 25 } },
      pinsFrom: DUAL_SOURCES,
      rating: DUAL_RATING,
      note: `For boards marked v1.x, sold until September 2021. ${DUAL_SUM}`,
    },
    {
      id: "sonoff-dual-r3-lite",
      name: "Dual R3 Lite",
      chip: "esp32",
      board: DUAL,
      pinsFrom: DUAL_SOURCES,
    },
    {
      id: "sonoff-dual-r3-v2",
      name: "Dual R3 v2",
      chip: "esp32",
      board: { ...DUAL, meter: { chip: "bl0939", rx: 26, tx: 25 } },
      pinsFrom: [blakadder("sonoff_DUALR3_v2"), esphome("sonoff-dual-r3")],
      rating: DUAL_RATING,
      note: DUAL_SUM,
    },
    {
      id: "sonoff-minir4",
      name: "MINIR4",
      chip: "esp32",
      board: { relays: pins(26), inputs: pins(27), buttons: pins(0), indicator: lowLed(19) },
      pinsFrom: [TEMPLATES],
      rating: { amps: 10, watts: 2400, from: help("minir4") },
      note: "Not for the MINIR4M, which is locked.",
    },
    {
      id: "sonoff-powct",
      name: "POWCT",
      chip: "esp32",
      board: {
        relays: [{ pin: 21, led: { pin: 13 } }],
        buttons: pins(0),
        indicator: lowLed(15),
        meter: {
          chip: "cse7761",
          rx: 25,
          tx: 26,
          channels: 1,
          gainPga: "1",
          currentScale: 5,
          bidirectional: true,
        },
      },
      pinsFrom: [autoconf("esp32/Sonoff_POWCT")],
      rating: { amps: 100, from: help("powct") },
      lacks: "The display",
      note: "The rating is the clamp's. The relay is for a contactor, and takes 2 A.",
    },
    {
      id: "sonoff-powr316",
      name: "POWR316",
      chip: "esp32",
      board: POW,
      pinsFrom: [TEMPLATES, esphome("sonoff-powr316-16a")],
      rating: { amps: 16, from: esphome("sonoff-powr316-16a") },
    },
    {
      id: "sonoff-powr316d",
      name: "POWR316D",
      chip: "esp32",
      board: POW,
      pinsFrom: [autoconf("esp32/Sonoff_POWR316D"), esphome("sonoff-pow-elite-16a")],
      rating: { amps: 16, from: help("powr31620d") },
      lacks: "The display",
    },
    {
      id: "sonoff-powr320d",
      name: "POWR320D",
      chip: "esp32",
      board: { ...POW, relays: [{ pin: 2, offPin: 4 }] },
      pinsFrom: [autoconf("esp32/Sonoff_POWR320D"), esphome("sonoff-pow-elite-20a")],
      rating: { amps: 20, from: help("powr31620d") },
      lacks: "The display",
    },
    {
      id: "sonoff-s60",
      name: "S60TPF",
      chip: "esp32c3",
      board: { relays: pins(4), buttons: pins(9), indicator: lowLed(5), meter: { chip: "cse7766", rx: 7 } },
      pinsFrom: [esphome("sonoff-s60tpf")],
      rating: { amps: 13 },
    },
    switchMan([23], [0]),
    switchMan([23, 19], [4, 15]),
    switchMan([23, 19, 22], [4, 0, 15]),
    {
      id: "sonoff-thr316",
      name: "THR316",
      chip: "esp32",
      board: { relays: [TH_16], ...TH },
      pinsFrom: [TEMPLATES, esphome("sonoff-thr316")],
      rating: { amps: 16, from: BY_MODEL },
      lacks: TH_LACKS,
    },
    {
      id: "sonoff-thr316d",
      name: "THR316D",
      chip: "esp32",
      board: { relays: [TH_16, { pin: 4 }], ...TH },
      pinsFrom: [autoconf("esp32/Sonoff_THR316D"), TEMPLATES],
      rating: { amps: 16, from: help("thr316-20d") },
      lacks: `${TH_LACKS}, the display`,
      note: "Relay 2 is the dry contact, to which the rating does not apply.",
    },
    {
      id: "sonoff-thr320",
      name: "THR320",
      chip: "esp32",
      board: { relays: [TH_20], ...TH },
      pinsFrom: [TEMPLATES, esphome("sonoff-thr320")],
      rating: { amps: 20, from: BY_MODEL },
      lacks: TH_LACKS,
    },
    {
      id: "sonoff-thr320d",
      name: "THR320D",
      chip: "esp32",
      board: { relays: [TH_20, { pin: 4 }], ...TH },
      pinsFrom: [autoconf("esp32/Sonoff_THR320D"), esphome("sonoff-thr320d")],
      rating: { amps: 20, from: help("thr316-20d") },
      lacks: `${TH_LACKS}, the display`,
      note: "GPIO 22 switches on and 19 off, as in Tasmota and on ESPHome's page for the THR320. Its page for the THR320D has them the other way round, so check with a lamp that off is off. Relay 2 is the dry contact, to which the rating does not apply.",
    },
    ...[1, 2, 3, 4].map(txUltimate),
  ],
};
