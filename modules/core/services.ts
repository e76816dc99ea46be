import type { BasePlatform } from "../platform/platform.js";
import { mendSurrogates } from "./data/surrogates.js";
import { Entities } from "./entities/entities.js";
import { keepSettingEntities } from "./entities/setting-entity.js";
import { Alarms } from "./messages/alarms.js";
import { Mailbox } from "./messages/mailbox.js";
import { sealLogin } from "./settings/password.js";
import type { SectionTable } from "./settings/sections.js";
import { Settings, type Seal } from "./settings/settings.js";
import { Records, type Mend } from "./storage/records.js";
import type { ResetPlan } from "./system/factory-reset.js";
import { deviceId } from "./system/identity.js";
import { Lifecycle } from "./system/lifecycle.js";
import { Log } from "./system/log.js";
import { Status } from "./system/status.js";
import { Calendar } from "./time/calendar.js";
import { Clock } from "./time/clock.js";

/** What parts share, in the recovery image too. */
export interface BaseServices {
  readonly clock: Clock;
  readonly log: Log;
  readonly records: Records;
  readonly settings: Settings;
  readonly resetPlan: ResetPlan;
  readonly entities: Entities;
  readonly status: Status;
  readonly lifecycle: Lifecycle;
}

/** What parts share. They meet here and never import each other. */
export interface Services extends BaseServices {
  readonly alarms: Alarms;
  readonly calendar: Calendar;
  readonly mailbox: Mailbox;
}

export function createBaseServices(
  { crypto, timers, store, system }: BasePlatform,
  sections: SectionTable,
  mend?: Mend,
): Omit<BaseServices, "resetPlan"> {
  const clock: Clock = new Clock(timers, (error) => log.error("timer", error));
  const log = new Log(
    () => clock.now(),
    (line) => system.print(line),
  );
  const records = new Records(store, log, mend);
  const seal: Seal = (values, given) => sealLogin(values, given, crypto, deviceId(system.mac));
  const settings = new Settings(records, log, seal, sections);
  const entities = new Entities(log);
  keepSettingEntities(settings, entities.all);
  const lifecycle = new Lifecycle(system, clock, log, records);
  return { clock, log, records, settings, entities, status: new Status(log), lifecycle };
}

export function createServices(
  platform: BasePlatform,
  sections: SectionTable,
  resetPlan: ResetPlan,
): Services {
  const base = createBaseServices(platform, sections, mendSurrogates);
  const { clock, entities, log, records, settings } = base;
  const calendar = new Calendar(clock, platform.system, settings, log);
  const alarms = new Alarms({ calendar, clock, entities, records });
  return { ...base, resetPlan, alarms, calendar, mailbox: new Mailbox() };
}
