/** Starts the features that a profile asks for. */
import type { History } from "../core/history.js";
import type { Services } from "../core/services.js";
import { SpareUart } from "../core/spare-uart.js";
import { VERSION } from "../core/version.js";
import { startButtons } from "../features/buttons.js";
import { RelayCover } from "../features/cover/relay-cover.js";
import { startDiagnostics } from "../features/diagnostics.js";
import { startFan, watchFanCurrent } from "../features/fan/start.js";
import { startIndicator } from "../features/indicator.js";
import { Metering } from "../features/metering/metering.js";
import { startThermometer } from "../features/metering/thermometer.js";
import { isProtected, startProtection, trippedRelays } from "../features/protection/protection.js";
import { startSwitching, type Switch } from "../features/switching.js";
import { Thermostat } from "../features/thermostat.js";
import { startTones } from "../features/tones.js";
import { Tuya } from "../features/tuya/tuya.js";
import { UtilityMeter } from "../features/utility/utility-meter.js";
import type { Hardware } from "../links/device.js";
import type { Platform } from "../platform/platform.js";
import { sameData, type ProfileChoice } from "../profiles/choice.js";
import type { Profile } from "../profiles/schema.js";
import { attempt } from "./attempt.js";

/** Returns what the links reach directly, beside the entities. */
export function startFeatures(services: Services, platform: Platform, profiles: ProfileChoice): Hardware {
  const { io } = platform;
  const profile = profiles.chosen;
  const { safeMode } = services.lifecycle;
  const { relays, buttons, indicator, buzzer, thermostat } = profile;

  // The relay comes first.
  const switches = attempt(services, "relay", () =>
    startSwitching(services, io, profile.cover ? [] : relays, trippedRelays(services, profile), !!thermostat),
  );
  const cover =
    profile.cover &&
    attempt(services, "cover", () => new RelayCover(services, io, relays, profile.cover!.deviceClass));
  const fan = profile.fan && attempt(services, "fan", () => startFan(services, io, profile.fan!));
  profiles.changes.subscribe((chosen) => {
    const rewired = !sameData(
      [chosen.relays, chosen.cover, chosen.thermostat],
      [relays, profile.cover, thermostat],
    );
    if (rewired) for (const each of cover ? [cover] : (switches ?? [])) each.release();
    if (fan && !sameData(chosen.fan, profile.fan)) fan.release();
  });
  services.log.info("system", `Wattlet ${VERSION} on ${profile.id}, after ${services.lifecycle.reason}`);
  if (indicator) attempt(services, "indicator", () => startIndicator(services, io.Digital, indicator));
  if (buzzer) attempt(services, "buzzer", () => startTones(services, io.PWM, buzzer));
  const history = safeMode ? undefined : startMeasuring(services, platform, profile, switches ?? []);
  const utility = safeMode ? undefined : profile.utility;
  const utilityMeter =
    utility && attempt(services, "meter", () => new UtilityMeter(services, platform, utility));
  if (fan) watchFanCurrent(services, fan);
  if (thermostat && switches) {
    const regulating =
      !safeMode && attempt(services, "thermostat", () => new Thermostat(services, switches[0]!, thermostat));
    if (!regulating) switches[0]!.set(false);
  }
  attempt(services, "button", () => startButtons(services, io.Digital, buttons));
  services.status.setFault("safe mode", safeMode);
  startDiagnostics(services, platform);
  const tuya = profile.tuya && attempt(services, "mcu", () => new Tuya(services, platform, profile.tuya!));
  const uart =
    profile.uart && attempt(services, "uart", () => new SpareUart(io.Serial, services.clock, profile.uart!));
  const infrared = profile.infrared
    ? attempt(services, "infrared", () => new io.Infrared(profile.infrared!))
    : fan?.driver.infrared;
  return { history: history ?? utilityMeter?.history, utilityMeter, dataPoints: tuya, uart, infrared };
}

function startMeasuring(
  services: Services,
  platform: Platform,
  profile: Profile,
  switches: Switch[],
): History | undefined {
  const { meter, ntc } = profile;
  const metering = meter && attempt(services, "meter", () => new Metering(services, platform, meter));
  if (ntc) attempt(services, "ntc", () => startThermometer(services, platform.io, ntc));
  if (isProtected(profile))
    attempt(services, "guard", () => startProtection(services, profile, switches, metering));
  return metering?.history;
}
