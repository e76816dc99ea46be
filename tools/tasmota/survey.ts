/** Reads from a running Tasmota all that can come along. */
import { Refusal } from "../../modules/core/data/errors.js";
import { isObject, type JsonObject } from "../../modules/core/data/json.js";
import { numberedId } from "../../modules/core/entities/description.js";
import { IMAGE } from "../../modules/firmware.js";
import type { Chip } from "../../modules/platform/platform.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { channelsOf, chipNamed, Luggage, plainMac, type Moment, type Survey } from "../move/survey.js";
import { TasmotaBackup } from "./backup.js";
import { optionIsOn, readCommands, valueOf } from "./behaviour.js";
import { findBoard, outputsOf, type Board, type BoardChoices } from "./board.js";
import { convertCalibration, outletTrims } from "./calibration.js";
import { totalDecimals, type Status, type Tasmota } from "./client.js";

const NEEDED_FLASH_KB = 4096;
const TLS_OPTION = 103;
/** Tasmota turns TLS on for these by itself. */
const TLS_PORTS = [443, 8883, 8884];
/** By PowerOnState. 2 toggles, 4 locks the relay on, and 5 waits for PulseTime. */
const POWER_ON = ["off", "on", undefined, "last", "on"];

const ROUNDED =
  "Tasmota rounds its total. To carry it over to the Wh, enter EnergyRes 3 in its console first.";

/** A value has a list only on a meter with several channels. */
function numbersOf(value: unknown): number[] {
  return [value].flat().filter((each) => typeof each === "number");
}

/** Refuses a chip or a flash that there is no image for. */
export function chipOfTasmota(label: string, { StatusFWR, StatusMEM }: Status): Chip {
  // Only versions from before the ESP32 name no hardware.
  const { Hardware = "ESP8266" } = StatusFWR;
  const chip = chipNamed(label, Hardware);
  if (!chip) throw new Refusal(`${label} has a chip that Wattlet has no image for (${Hardware}).`);
  const flash = Math.min(StatusMEM?.FlashSize ?? Infinity, StatusMEM?.ProgramFlashSize ?? Infinity);
  if (flash < NEEDED_FLASH_KB)
    throw new Refusal(`${label} has ${flash / 1024} MB of flash, and Wattlet needs 4 MB.`);
  return chip;
}

export async function readMoment(tasmota: Tasmota): Promise<Moment> {
  const status = await tasmota.identify();
  if (!status) throw new Refusal(`${tasmota.address.label} no longer answers as Tasmota.`);
  const energy = status.StatusSNS?.ENERGY;
  // The status adds the channels up.
  const byChannel = energy && (await tasmota.command("EnergyTotal")).EnergyTotal;
  // The owner may have other words for on and off, so the bits are used where this version gives them.
  const { Power } = status.Status as { Power?: string | number };
  const bits = typeof Power === "string" ? parseInt(Power, 2) : Power;
  return {
    totals: numbersOf(isObject(byChannel) ? byChannel.Total : energy?.Total),
    exports: numbersOf(energy?.ExportActive),
    relays: outputsOf(status).map((word, index) =>
      Number.isInteger(bits) ? ((bits! >> index) & 1) === 1 : word === "ON",
    ),
    voltage: numbersOf(energy?.Voltage)[0],
    current: numbersOf(energy?.Current)[0],
    power: numbersOf(energy?.Power)[0],
  };
}

function packNetwork(luggage: Luggage, label: string, status: Status, backup: TasmotaBackup): void {
  const [network, fallback] = backup.networks;
  if (!network || status.StatusNET?.IPAddress === "0.0.0.0")
    throw new Refusal(`${label} is not on Wi-Fi, and Wattlet has no other way onto a network.`);
  if (!luggage.add(`the Wi-Fi network "${network.ssid}"`, "wifi", { ...network }))
    throw new Refusal(`${label}: Wattlet could not use ${luggage.lost.pop()}.`);
  if (fallback)
    luggage.add(`the fallback network "${fallback.ssid}"`, "wifi", {
      fallbackSsid: fallback.ssid,
      fallbackPassword: fallback.password,
    });
  const fixed = backup.fixedAddress;
  if (fixed) luggage.add(`the fixed address ${fixed.ip}`, "wifi", fixed);
  if (backup.webPassword)
    luggage.add("the web password (user admin)", "auth", { password: backup.webPassword });
}

function packBroker(luggage: Luggage, status: Status, backup: TasmotaBackup): void {
  const { MqttHost: host, MqttPort: port = 1883 } = status.StatusMQT ?? {};
  if (!host) return;
  if (optionIsOn(status, TLS_OPTION) || TLS_PORTS.includes(port))
    luggage.lost.push(`the broker ${host}: it uses TLS, for which Wattlet needs its CA's certificate`);
  else {
    const url = `mqtt://${host}:${port}`;
    luggage.add(`the broker ${url}, with its login`, "mqtt", { url, ...backup.mqttLogin });
  }
}

function packPowerOn(
  luggage: Luggage,
  { Status: { PowerOnState: state = 3 } }: Status,
  profile: Profile,
): void {
  const powerOn = POWER_ON[state];
  if (state === 4) luggage.lost.push("the lock of PowerOnState 4: the relay can be switched off");
  if (!powerOn) luggage.lost.push(`PowerOnState ${state}: the relay will be off after a power cut`);
  else
    profile.relays.forEach((_, index) =>
      luggage.add(`the state after a power cut (${powerOn})`, numberedId("relay", index), { powerOn }),
    );
}

/** Returns the profile, which may now hold a part of the calibration. */
function packCalibration(luggage: Luggage, { profile, imported }: Board, answers: JsonObject): Profile {
  const { meter } = profile;
  if (!meter) return profile;
  const [voltage = [], current = [], power = []] = ["VoltageCal", "CurrentCal", "PowerCal"].map((key) =>
    numbersOf(answers[key]),
  );
  const cals = { voltage: voltage[0] ?? 0, current: current[0] ?? 0, power: power[0] ?? 0 };
  const converted = imported?.meter?.chip === meter.chip && convertCalibration(meter, cals);
  if (!converted) {
    luggage.lost.push(
      `the calibration: Tasmota has no figures that suit this profile's ${meter.chip.toUpperCase()}`,
    );
    return profile;
  }
  luggage.add("the calibration", "calibration", { ...converted.trims });
  for (let at = 1; at < channelsOf(profile); at++) {
    const own = { ...cals, current: current[at] ?? cals.current, power: power[at] ?? cals.power };
    if (own.current === cals.current && own.power === cals.power) continue;
    const [what, trims] = [`outlet ${at + 1}'s own calibration`, outletTrims(cals, own)];
    if (trims) luggage.add(what, numberedId("calibration", at), trims);
    else luggage.lost.push(`${what}: it is too far from the first's`);
  }
  if (meter.chip === "ade7953")
    luggage.lost.push("the gains of a calib.dat, if Tasmota has one: check the readings");
  return converted.meter === meter ? profile : IMAGE.catalog.resolve({ ...profile, meter: converted.meter });
}

export async function surveyTasmota(
  tasmota: Tasmota,
  status: Status,
  choices: BoardChoices,
): Promise<Survey> {
  const { label } = tasmota.address;
  const chip = chipOfTasmota(label, status);
  const ask = (command: string): Promise<JsonObject> => tasmota.command(command);
  const pins = {
    template: await ask("Template"),
    gpio: await ask("GPIO 255"),
    commands: await readCommands(ask, status),
  };
  const board = findBoard(label, chip, status, pins, choices);
  const file = await tasmota.backup();
  const backup = new TasmotaBackup(file);
  const cals: JsonObject = {};
  if (status.StatusSNS?.ENERGY)
    for (const command of ["VoltageCal", "CurrentCal", "PowerCal"])
      Object.assign(cals, await tasmota.command(command));
  const moment = await readMoment(tasmota);

  const luggage = new Luggage();
  packNetwork(luggage, label, status, backup);
  luggage.addNames(status.Status.DeviceName || status.Status.FriendlyName?.[0], status.StatusNET?.Hostname);
  packBroker(luggage, status, backup);
  packPowerOn(luggage, status, board.profile);
  if (board.profile.cover) {
    const [openTime, closeTime] = [
      await valueOf(ask, "ShutterOpenDuration1"),
      await valueOf(ask, "ShutterCloseDuration1"),
    ];
    if (openTime && closeTime) luggage.add("the shutter's times", "cover", { openTime, closeTime });
  }
  const profile = packCalibration(luggage, board, cals);
  if (moment.totals.length > 0 && channelsOf(profile) === 0)
    luggage.lost.push("all metering: Wattlet has no driver for this meter");
  luggage.lost.push(...board.lost, "Tasmota's rules, timers, PulseTime, power limits and MQTT topics");
  return {
    peer: "tasmota",
    description: `Tasmota ${status.StatusFWR.Version}`,
    chip,
    mac: plainMac(status.StatusNET?.Mac),
    profile,
    ...luggage,
    warnings: [
      ...board.warnings,
      ...(moment.totals.length > 0 && totalDecimals(status) < 3 ? [ROUNDED] : []),
    ],
    moment,
    backup: file.toString("base64"),
    read: { status, ...pins, ...cals },
  };
}
