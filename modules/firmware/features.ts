/** Starts the features that a profile asks for. */
import type { History } from "../features/shared/history/history.js";
import type { Services } from "../core/services.js";
import { SpareUart } from "../core/streams/spare-uart.js";
import { VERSION } from "../core/system/version.js";
import { startButtons } from "../features/buttons/buttons.js";
import { RelayCover } from "../features/cover/relay-cover.js";
import { startDiagnostics } from "../features/diagnostics/part.js";
import { startFan, watchFanCurrent } from "../features/fans/part.js";
import { startIndicator } from "../features/indicator/indicator.js";
import { Metering } from "../features/metering/metering.js";
import { startThermometer } from "../features/metering/thermometer.js";
import { stopMotors } from "../features/switching/motors.js";
import { isProtected, startProtection, trippedRelays } from "../features/protection/part.js";
import { forgetRelays } from "../features/switching/relay-memory.js";
import { startSwitching, type Switch } from "../features/switching/switch.js";
import { Thermostat } from "../features/thermostat/thermostat.js";
import { startTones } from "../features/buzzer/tones.js";
import { Tuya } from "../features/tuya/tuya.js";
import { UtilityMeter } from "../features/utility-meters/utility-meter.js";
import type { Hardware } from "./device.js";
import type { Platform } from "../platform/platform.js";
import { sameData, type ProfileChoice } from "../profiles/choice.js";
import type { Profile } from "../profiles/schema.js";
import { attempt } from "./attempt.js";
import { wiringOf } from "./wiring.js";

/** Returns what the links reach directly, beside the entities. */
export function startFeatures(services: Services, platform: Platform, profiles: ProfileChoice): Hardware {
  const { io } = platform;
  const profile = profiles.chosen;
  const { minimal, safeMode } = services.lifecycle;
  // The second step of safe mode runs a plain relay, the buttons and the light, and none of these.
  const parts: Partial<Profile> = minimal ? {} : profile;
  const { relays, buttons, indicator, thermostat } = profile;

  // The relay comes first.
  const switches = attempt(services, "relay", () =>
    startSwitching(services, io, profile.cover ? [] : relays, trippedRelays(services, profile), !!thermostat),
  );
  const cover =
    parts.cover &&
    attempt(services, "cover", () => new RelayCover(services, io, relays, profile.cover!.deviceClass));
  const fan = parts.fan && attempt(services, "fan", () => startFan(services, io, profile.fan!));
  if (minimal) attempt(services, "relay", () => stopMotors(services, io, wiringOf(profile).motors));
  // A relay that nothing has taken over would stay closed, unguarded, until a power cut.
  io.releaseStalePins();
  profiles.changes.subscribe((chosen) => {
    const rewired = !sameData(
      [chosen.relays, chosen.cover, chosen.thermostat],
      [relays, profile.cover, thermostat],
    );
    if (rewired) for (const each of cover ? [cover] : (switches ?? [])) each.release();
    // After a profile that was refused, the new board's relay must not close because the old one's was.
    if (rewired && relays.length === 0) forgetRelays(services);
    if (fan && !sameData(chosen.fan, profile.fan)) fan.release();
  });
  services.log.info("system", `Wattlet ${VERSION} on ${profile.id}, after ${services.lifecycle.reason}`);
  if (indicator) attempt(services, "indicator", () => startIndicator(services, io.Digital, indicator));
  if (parts.buzzer) attempt(services, "buzzer", () => startTones(services, io.PWM, profile.buzzer!));
  const history = minimal ? undefined : startMeasuring(services, platform, profile, switches ?? []);
  const { utility } = parts;
  const utilityMeter =
    utility && attempt(services, "meter", () => new UtilityMeter(services, platform, utility));
  if (fan) watchFanCurrent(services, fan);
  if (thermostat && switches) {
    const regulating =
      !minimal && attempt(services, "thermostat", () => new Thermostat(services, switches[0]!, thermostat));
    if (!regulating) switches[0]!.set(false);
  }
  attempt(services, "button", () => startButtons(services, io.Digital, buttons));
  services.status.setFault("safe mode", safeMode);
  startDiagnostics(services, platform);
  const tuya = parts.tuya && attempt(services, "mcu", () => new Tuya(services, platform, profile.tuya!));
  // Only rules, extensions and the ESPHome API use these two.
  const lent: Partial<Profile> = safeMode ? {} : profile;
  const uart =
    lent.uart && attempt(services, "uart", () => new SpareUart(io.Serial, services.clock, profile.uart!));
  const infrared = lent.infrared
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
