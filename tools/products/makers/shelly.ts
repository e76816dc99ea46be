import type { JsonObject } from "../../../modules/core/data/json.js";
import type { Maker, Rating, Source } from "../sheet.js";
import { autoconf, blakadder, esphome, homekit, tasmotaDriver, TEMPLATES } from "../sources.js";
import { activeHigh, lowLed, pins } from "../wiring.js";

/** Shelly's model numbers hold the rated current. Home Assistant's library lists them. */
function model(number: string, amps: number): Rating {
  const url = "https://github.com/home-assistant-libs/aioshelly/blob/main/aioshelly/const.py";
  return { amps, from: { title: `Model number ${number}`, url } };
}

const ntc = (analog: number): object => ({ analog, beta: 3350 });
const smallNtc = (analog: number): object => ({ analog, ohms: 4700, seriesOhms: 5600, beta: 3350 });

const MINI = { buttons: pins(1), indicator: lowLed(0) };
const BL0942 = { chip: "bl0942", rx: 7, tx: 6, baud: 9600 };
const MINI_1 = { relays: pins(7), inputs: activeHigh(10), ...MINI, ntc: ntc(3) };
const MINI_PM = { ...MINI, ntc: smallNtc(3), meter: BL0942 };
const MINI_1PM = { relays: pins(5), inputs: activeHigh(10), ...MINI_PM };
const MINI_NTC =
  "Its thermistor is taken as 4.7 kΩ under 5.6 kΩ, as in Tasmota. ESPHome has 10 kΩ for both; if that is right, 90 °C reads as 83. ESPHome's voltage reference would read 4.5 % lower.";

const PLUS_1 = {
  relays: pins(26),
  inputs: activeHigh(4),
  buttons: pins(25),
  indicator: lowLed(0),
  ntc: ntc(32),
};
const PLUS_2PM = { relays: pins(13, 12), indicator: lowLed(0) };
const PLUS_2PM_RATING = { amps: 10, totalAmps: 16, from: homekit("shelly-plus-2pm") };
const CHANNELS =
  "The sources disagree on which meter channel is whose. Check with one load that its power shows at its own relay.";

const PRO_DRIVER: Source = tasmotaDriver("xdrv_88_esp32_shelly_pro");
const PRO_SPI = { sck: 14, mosi: 13 };
const PRO_METER = { chip: "ade7953", cs: 0, ...PRO_SPI, miso: 12, resetPin: 2 };
const PRO_NTC =
  "Its thermistor is taken as 10 kΩ under 10 kΩ, as in ESPHome. Tasmota's driver has 4.7 kΩ under 5.6 kΩ; if that is right, it reads a few degrees high.";

function pro(relays: number): JsonObject {
  return {
    // Outputs 2 to 4 are the Wi-Fi light, which is dark while they are high.
    expanders: [{ chip: "74hc595", ...PRO_SPI, latchPin: 4, high: [2, 3, 4] }],
    relays: [0, 1].slice(0, relays).map((pin) => ({ pin, expander: 1 })),
    inputs: activeHigh(38, 39).slice(0, relays),
    buttons: pins(35),
    ntc: ntc(36),
  };
}

// Where two have the same pins, a template that names neither is taken for the first.
export const SHELLY: Maker = {
  vendor: "Shelly",
  sheets: [
    {
      id: "shelly-1-gen3",
      name: "1 Gen3",
      chip: "esp32c3",
      board: {
        relays: pins(5),
        inputs: activeHigh(10),
        buttons: pins(1),
        indicator: lowLed(19),
        ntc: ntc(3),
      },
      pinsFrom: [homekit("shelly-devices")],
      rating: model("S3SW-001X16EU", 16),
      note: "Its thermistor is assumed to be as the 1 Mini's.",
    },
    {
      id: "shelly-1-mini-gen3",
      name: "1 Mini Gen3",
      chip: "esp32c3",
      board: MINI_1,
      pinsFrom: [autoconf("esp32c3/Shelly_Mini1G3"), esphome("shelly-1-mini-gen3")],
      rating: model("S3SW-001X8EU", 8),
    },
    {
      id: "shelly-1pm-gen3",
      name: "1PM Gen3",
      chip: "esp32c3",
      board: { ...MINI_1PM, relays: pins(4), ntc: ntc(3) },
      pinsFrom: [homekit("shelly-devices")],
      rating: model("S3SW-001P16EU", 16),
      note: "Its thermistor is assumed to be as the 1 Mini's.",
    },
    {
      id: "shelly-1pm-mini-gen3",
      name: "1PM Mini Gen3",
      chip: "esp32c3",
      board: MINI_1PM,
      pinsFrom: [autoconf("esp32c3/Shelly_Mini1PMG3"), esphome("shelly-1pm-mini-gen3")],
      rating: model("S3SW-001P8EU", 8),
      note: MINI_NTC,
    },
    {
      id: "shelly-2pm-gen3",
      name: "2PM Gen3",
      chip: "esp32c3",
      board: {
        relays: pins(5, 3),
        inputs: activeHigh(18, 10),
        buttons: pins(19),
        indicator: lowLed(2),
        meter: { chip: "ade7953", sda: 6, scl: 7, resetPin: 0 },
      },
      pinsFrom: [esphome("shelly-2-pm-gen3")],
      rating: { amps: 10, totalAmps: 16 },
      lacks: "The thermistor, as its wiring is in doubt",
      note: "The source contradicts itself on which side is 1, so check with a lamp. The rating is the Plus 2PM's.",
    },
    {
      id: "shelly-pm-mini-gen3",
      name: "PM Mini Gen3",
      chip: "esp32c3",
      board: MINI_PM,
      pinsFrom: [autoconf("esp32c3/Shelly_MiniPMG3"), esphome("shelly-pm-mini-gen3")],
      rating: model("S3PM-001PCEU16", 16),
      note: MINI_NTC,
    },
    {
      id: "shelly-plus-1",
      name: "Plus 1",
      chip: "esp32",
      board: PLUS_1,
      pinsFrom: [autoconf("esp32/Shelly_Plus_1"), esphome("shelly-plus-1")],
      rating: model("SNSW-001X16EU", 16),
      lacks: "The add-on",
    },
    {
      id: "shelly-plus-1-mini",
      name: "Plus 1 Mini",
      chip: "esp32c3",
      board: MINI_1,
      pinsFrom: [autoconf("esp32c3/Shelly_Plus1Mini"), esphome("shelly-plus-1-mini")],
      rating: model("SNSW-001X8EU", 8),
    },
    {
      id: "shelly-plus-1pm",
      name: "Plus 1PM",
      chip: "esp32",
      board: { ...PLUS_1, meter: { chip: "bl0937", cf: 5, cf1: 18, sel: 23, voltageDivider: 1925 } },
      pinsFrom: [autoconf("esp32/Shelly_Plus_1PM"), esphome("shelly-plus-1pm")],
      rating: model("SNSW-001P16EU", 16),
      lacks: "The add-on",
      note: "ESPHome's example switches off at 80 °C, and Wattlet at 90. The voltage is only roughly right until you calibrate it.",
    },
    {
      id: "shelly-plus-1pm-mini",
      name: "Plus 1PM Mini",
      chip: "esp32c3",
      board: MINI_1PM,
      pinsFrom: [autoconf("esp32c3/Shelly_Plus1PMMini")],
      rating: model("SNSW-001P8EU", 8),
      note: MINI_NTC,
    },
    {
      id: "shelly-plus-2pm",
      name: "Plus 2PM",
      chip: "esp32",
      board: {
        ...PLUS_2PM,
        inputs: activeHigh(5, 18),
        buttons: pins(4),
        ntc: ntc(35),
        meter: { chip: "ade7953", sda: 26, scl: 25, resetPin: 33 },
      },
      pinsFrom: [autoconf("esp32/Shelly_Plus_2PM"), esphome("shelly-plus-2pm"), homekit("shelly-plus-2pm")],
      rating: PLUS_2PM_RATING,
      lacks: "The add-on",
      note: `For the board marked v0.1.9, sold since 2022. ${CHANNELS}`,
    },
    {
      id: "shelly-plus-2pm-v015",
      name: "Plus 2PM PCB v0.1.5",
      chip: "esp32",
      board: {
        ...PLUS_2PM,
        inputs: activeHigh(2, 18),
        buttons: pins(27),
        ntc: ntc(37),
        meter: { chip: "ade7953", sda: 33, scl: 25 },
      },
      pinsFrom: [esphome("shelly-plus-2pm")],
      rating: PLUS_2PM_RATING,
      lacks: "The add-on",
      note: `Its thermistor is assumed to be as on v0.1.9. ${CHANNELS}`,
    },
    {
      id: "shelly-plus-i4",
      name: "Plus i4",
      chip: "esp32",
      board: { inputs: activeHigh(12, 14, 27, 26).map((input) => ({ ...input, mode: "detached" })) },
      pinsFrom: [autoconf("esp32/Shelly_PlusI4"), esphome("shelly-plus-i4")],
      projects: ["shelly.plusi4-esp32-solo-esp-idf"],
    },
    {
      id: "shelly-plus-plug-s",
      name: "Plus Plug S",
      chip: "esp32",
      board: {
        relays: pins(4),
        buttons: pins(9),
        indicator: { pixels: [25, 26].map((pin) => ({ pin, count: 2 })) },
        ntc: ntc(33),
        meter: { chip: "bl0937", cf: 10, cf1: 22, sel: 19, voltageDivider: 1830 },
        limits: { maxCurrent: 10, maxPower: 2300, maxVoltage: 280, maxTemperature: 90 },
      },
      pinsFrom: [autoconf("esp32/Shelly_Plus_PlugS"), esphome("shelly-plus-plug-s")],
      rating: model("SNPL-00112EU", 12),
      note: "Wattlet switches off at 10 A, 2300 W and 90 °C; ESPHome's example at 1500 W and 65 °C. The voltage is only roughly right until you calibrate it.",
    },
    {
      id: "shelly-plus-pm-mini",
      name: "Plus PM Mini",
      chip: "esp32c3",
      board: MINI_PM,
      pinsFrom: [autoconf("esp32c3/Shelly_PlusPMMini"), esphome("shelly-plus-pm-mini")],
      rating: model("SNPM-001PCEU16", 16),
      note: MINI_NTC,
    },
    {
      id: "shelly-pro-1",
      name: "Pro 1",
      chip: "esp32",
      board: pro(1),
      pinsFrom: [PRO_DRIVER, esphome("shelly-pro-1")],
      rating: model("SPSW-001XE16EU", 16),
      lacks: "Ethernet, the Wi-Fi light, the second input",
      note: PRO_NTC,
    },
    {
      id: "shelly-pro-1pm",
      name: "Pro 1PM",
      chip: "esp32",
      board: { ...pro(1), meter: { ...PRO_METER, channels: ["a"] } },
      pinsFrom: [PRO_DRIVER, autoconf("esp32/Shelly_Pro_1PM")],
      rating: model("SPSW-001PE16EU", 16),
      lacks: "Ethernet, the Wi-Fi light",
      note: PRO_NTC,
    },
    {
      id: "shelly-pro-2",
      name: "Pro 2",
      chip: "esp32",
      board: pro(2),
      pinsFrom: [PRO_DRIVER, TEMPLATES],
      rating: model("SPSW-002XE16EU", 16),
      lacks: "Ethernet, the Wi-Fi light, the second thermistor",
      note: PRO_NTC,
    },
    {
      id: "shelly-pro-2pm",
      name: "Pro 2PM",
      chip: "esp32",
      board: { ...pro(2), meter: { ...PRO_METER, cs2Pin: 15, channels: ["a", "a2"], separatePhases: true } },
      pinsFrom: [PRO_DRIVER, esphome("shelly-pro-2-pm")],
      rating: model("SPSW-002PE16EU", 16),
      lacks: "Ethernet, the Wi-Fi light, the second thermistor",
      note: `No rating for the sum was found: set it from the label. ${PRO_NTC}`,
    },
    {
      id: "shelly-pro-3",
      name: "Pro 3",
      chip: "esp32",
      board: { relays: pins(2, 4, 32), inputs: activeHigh(34, 37, 38), ntc: ntc(36) },
      pinsFrom: [blakadder("shelly_pro_3")],
      rating: model("SPSW-003XE16EU", 16),
      lacks: "Ethernet, the lights, the reset button",
      note: "The template has two of the three inputs as buttons. Its thermistor is assumed to be as the Pro 1's.",
    },
    {
      id: "shelly-pro-4pm",
      name: "Pro 4PM",
      chip: "esp32",
      board: {
        // Output 4 is the reset of the meters and the display.
        expanders: [{ chip: "mcp23s17", sck: 32, mosi: 33, miso: 39, cs: 16, high: [4] }],
        relays: [8, 13, 14, 12].map((pin) => ({ pin, expander: 1 })),
        inputs: activeHigh(6, 1, 0, 15).map((input) => ({ ...input, expander: 1 })),
        buttons: [{ pin: 3, expander: 1, pull: false, relay: 0 }],
        ntc: smallNtc(36),
        meter: {
          chip: "ade7953",
          cs: 4,
          sck: 32,
          mosi: 33,
          miso: 39,
          cs2Pin: 14,
          channels: ["a", "b", "a2", "b2"],
        },
      },
      pinsFrom: [PRO_DRIVER, autoconf("esp32/Shelly_Pro_4PM")],
      rating: {
        amps: 16,
        totalAmps: 40,
        from: { title: "Shelly South Africa", url: "https://shellysa.co.za/products/relays/shelly-pro-4pm/" },
      },
      lacks: "Ethernet, the display and its arrow keys",
    },
  ],
};
