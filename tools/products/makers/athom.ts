import type { JsonObject } from "../../../modules/core/data/json.js";
import type { Maker, Sheet, Source } from "../sheet.js";
import { autoconf, esphome } from "../sources.js";
import { led, lit, lowLed, pins, relayButtons } from "../wiring.js";

function config(file: string): Source {
  return { title: "Athom", url: `https://github.com/athom-tech/esp32-configs/blob/main/athom-${file}.yaml` };
}

const CSE7766 = { chip: "cse7766", rx: 20 };
const PLUG = { relays: pins(5), buttons: pins(3), indicator: lowLed(6), meter: CSE7766 };

function wallSwitch(relays: JsonObject[], buttons: number[]): Sheet {
  const gangs = relays.length;
  return {
    id: `athom-${gangs}gang-switch`,
    name: `${gangs}Gang Switch`,
    chip: "esp32c3",
    board: { relays, buttons: pins(...buttons), indicator: lowLed(9) },
    pinsFrom: [config(`${gangs}gang-switch`), autoconf(`esp32c3/Athom_${gangs}Gang_Switch`)],
  };
}

function relayBoard(relays: number[], buttons: number[]): Sheet {
  const count = relays.length;
  return {
    id: `athom-${count}ch-relay-board`,
    name: `${count}CH Relay Board`,
    chip: "esp32",
    board: { relays: pins(...relays), ...relayButtons(...buttons), indicator: led(15) },
    pinsFrom: [config(`${count}ch-relay-board`), autoconf(`esp32/Athom_${count}CH_Relay_Board`)],
    lacks: "The 433 MHz receiver",
    projects: [`Athom Technology.ESP32 ${count}CH Relay Board`],
  };
}

function energyMeter(channels: number): Sheet {
  return {
    id: `athom-em${channels}`,
    name: `EM${channels}`,
    chip: "esp32c3",
    board: {
      buttons: pins(9),
      indicator: led(10),
      meter: { chip: "bl0906", rx: 8, tx: 7, channels, bidirectional: true },
    },
    pinsFrom: [config(`energy-monitor-x${channels}`), autoconf(`esp32c3/Athom_EM${channels}`)],
    projects: [`Athom Technology.Athom Energy Meter(${channels} Channels)`],
  };
}

export const ATHOM: Maker = {
  vendor: "Athom",
  sheets: [
    wallSwitch([lit(5, 3)], [20]),
    wallSwitch([lit(5, 3), lit(18, 21)], [20, 19]),
    wallSwitch([lit(5, 2), lit(18, 3), lit(8, 21)], [4, 20, 19]),
    wallSwitch(pins(5, 18, 8, 3), [4, 20, 19, 2]),
    {
      ...relayBoard([27, 14], [36, 39]),
      rating: { amps: 10, from: esphome("athom-relay-board-r2-esp") },
      note: "Athom's ESPHome configuration has the two buttons the other way round.",
    },
    relayBoard([27, 14, 12, 13], [36, 39, 34, 35]),
    relayBoard([27, 14, 12, 13, 2, 4, 5, 18], [26, 25, 33, 32, 35, 34, 39, 36]),
    {
      id: "athom-garage-door",
      name: "Garage Door Opener",
      chip: "esp32c3",
      board: {
        relays: pins(7),
        buttons: pins(3),
        indicator: led(4),
        gate: {
          deviceClass: "garage",
          pulseMs: 1000,
          inputs: [{ role: "closed", pin: 18, inverted: false, pull: false }],
        },
      },
      pinsFrom: [config("garage-door")],
      note: "It has no safety beam. If open and closed are swapped, set the contact's `inverted` in a copy of the profile.",
      projects: ["China Athom Technology.Garage Door Opener"],
    },
    {
      id: "athom-curtain-module",
      name: "Curtain Module",
      chip: "esp32c3",
      board: {
        relays: pins(5, 4),
        inputs: pins(20, 7),
        buttons: pins(3),
        indicator: lowLed(6),
        cover: { deviceClass: "curtain" },
      },
      pinsFrom: [autoconf("esp32c3/Athom_Curtain_Module")],
    },
    {
      id: "athom-dual-plug-v3",
      name: "Dual Plug V3",
      chip: "esp32c3",
      board: {
        relays: pins(4, 5),
        buttons: pins(7, 3),
        indicator: lowLed(6),
        meter: { chip: "bl0939", rx: 20, tx: 21 },
      },
      pinsFrom: [config("dual-smart-plug-v3"), autoconf("esp32c3/Athom_Dual_Plug_V3")],
      rating: { amps: 16, from: config("dual-smart-plug-v3") },
      note: "The rating limits each outlet and not their sum, as in Athom's own firmware. Set a [limit for both together](settings.md#protection-of-all-outlets-together) from the label. The meter is read with no parity, as by Tasmota; Athom's configuration has even parity.",
    },
    energyMeter(2),
    energyMeter(6),
    {
      id: "athom-mini-relay",
      name: "Mini Relay",
      chip: "esp32c3",
      board: { relays: pins(6), inputs: pins(4), buttons: pins(3), indicator: lowLed(7), meter: CSE7766 },
      pinsFrom: [config("mini-relay-v2"), autoconf("esp32c3/Athom_Mini_Relay_V3")],
      rating: { amps: 10, from: config("mini-relay-v2") },
      projects: ["China Athom Technology.Mini Relay V2"],
    },
    {
      id: "athom-plug-v3",
      name: "Plug V3",
      chip: "esp32c3",
      board: PLUG,
      pinsFrom: [config("smart-plug"), autoconf("esp32c3/Athom_Plug_V3")],
      rating: { amps: 16, from: config("smart-plug") },
      note: "The Australian plug is rated 10 A: lower its limits.",
    },
    {
      id: "athom-wall-outlet-v3",
      name: "Wall Outlet V3",
      chip: "esp32c3",
      board: PLUG,
      pinsFrom: [config("wall-outlet-v3"), autoconf("esp32c3/Athom_Wall_Outlet_V3")],
      rating: { amps: 16, from: config("wall-outlet-v3") },
    },
  ],
};
