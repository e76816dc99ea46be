import { Refusal } from "../core/data/errors.js";
import { parse } from "../core/data/schema.js";
import type { Chip } from "../platform/platform.js";
import { checkBle } from "../links/ble/profile.js";
import { checkPins, chipName } from "./pins.js";
import { PROFILE, type MeterProfileOf, type Profile } from "./schema.js";
import { checkTuya } from "../features/tuya/profile.js";

/** Checks a profile whole and fills in its defaults. `chip` is what it is to run on, if that is known. */
export function parseProfile(value: unknown, chip?: Chip): Profile {
  const profile = parse(PROFILE, value, "profile");
  checkChip(profile, chip);
  profile.buttons.forEach(({ relay = 0 }, index) => {
    if (relay > profile.relays.length)
      throw new Refusal(`profile.buttons[${index}].relay: there is no relay ${relay}`);
  });
  if (profile.indicator) checkIndicator(profile.indicator);
  if (profile.utility && profile.meter)
    throw new Refusal("profile.utility: a board reads either a utility meter or a meter chip");
  if (profile.meter?.chip === "bl0940") checkLegacyMode(profile.meter);
  if (profile.fan?.driver === "taps" && profile.fan.taps.length < 2)
    throw new Refusal("profile.fan.taps: needs two or more; a fan with one speed is a relay");
  if (profile.uart && profile.meter && "rx" in profile.meter)
    throw new Refusal("profile.uart: the meter takes the only free UART");
  if (profile.infrared && profile.fan?.driver === "maxxfan-infrared")
    throw new Refusal("profile.infrared: the fan takes the only transmitter");
  if (profile.ble) checkBle(profile.ble);
  checkRelayOwner(profile);
  checkMcu(profile);
  return profile;
}

function checkMcu({ tuya, uart, utility, meter, fan, thermostat }: Profile): void {
  if (!tuya) return;
  if (uart || utility || (meter && "rx" in meter))
    throw new Refusal("profile.tuya: it needs the only free UART, which another part takes");
  if ((tuya.fan && fan) || (tuya.climate && thermostat))
    throw new Refusal("profile.tuya: a board has only one fan and one thermostat");
  checkTuya(tuya);
}

function checkRelayOwner({ relays, thermostat, cover }: Profile): void {
  if (thermostat && (cover || relays.length === 0))
    throw new Refusal("profile.thermostat: needs a relay of its own");
  if (thermostat && thermostat.min >= thermostat.max)
    throw new Refusal("profile.thermostat.min: must be below max");
  // A latching relay would keep the motor running through a power cut.
  if (cover && (relays.length !== 2 || relays.some(({ offPin }) => offPin !== undefined)))
    throw new Refusal("profile.cover: needs two relays, up then down, and neither may be a latching one");
}

export function checkChip(profile: Profile, chip: Chip | undefined): void {
  if (chip && profile.chip && chip !== profile.chip)
    throw new Refusal(
      `profile.chip: it is for an ${chipName(profile.chip)}, and this is an ${chipName(chip)}`,
    );
  checkPins(profile, chip ?? profile.chip);
}

function checkIndicator({ red, green, blue, single }: NonNullable<Profile["indicator"]>): void {
  if (single ? red || green || blue : !red || !green)
    throw new Refusal("profile.indicator: give either single, or red and green (and blue, if there is one)");
}

function checkLegacyMode(meter: MeterProfileOf<"bl0940">): void {
  const schematic = meter.referenceVoltage ?? meter.resistorShunt ?? meter.resistorOne ?? meter.resistorTwo;
  if (meter.legacyMode && schematic !== undefined)
    throw new Refusal(
      "profile.meter.legacyMode: it has fixed references, so schematic values would be ignored",
    );
}
