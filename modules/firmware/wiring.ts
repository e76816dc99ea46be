/** Tells the recovery image how the board is wired. */
import { thawed } from "../core/data/frozen.js";
import type { Services } from "../core/services.js";
import { WIRING, type Wiring } from "./wiring-format.js";
import { isProtected } from "../features/protection/part.js";
import { sameData, type ProfileChoice } from "../profiles/choice.js";
import type { FanProfile, Profile } from "../profiles/schema.js";

function outputsOf(fan: FanProfile | undefined): Wiring["motors"] {
  if (fan?.driver === "taps") return fan.taps;
  if (fan?.driver === "pwm") return [{ pin: fan.pin, inverted: fan.inverted }];
  if (fan?.driver !== "maxxfan-keys") return [];
  const keys = [fan.powerPin, fan.fasterPin, fan.slowerPin, fan.directionPin, fan.autoPin];
  return keys.map((pin) => ({ pin, inverted: fan.inverted }));
}

export function wiringOf(profile: Profile): Wiring {
  const { relays, cover, fan, thermostat, buttons, indicator } = profile;
  return {
    relays: cover ? [] : relays,
    regulated: thermostat !== undefined,
    guarded: isProtected(profile),
    motors: [...(cover ? relays : []), ...outputsOf(fan)],
    buttons,
    indicator,
  };
}

export function keepWiring({ records }: Services, profiles: ProfileChoice): void {
  function save(profile: Profile): void {
    const wiring = thawed(wiringOf(profile));
    if (!sameData(wiring, records.read(WIRING) ?? null)) records.write(WIRING, wiring);
  }
  profiles.changes.subscribe(save);
  save(profiles.chosen);
}
