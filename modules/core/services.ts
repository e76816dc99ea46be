import type { BasePlatform } from "../platform/platform.js";
import { Alarms } from "./messages/alarms.js";
import { Calendar } from "./time/calendar.js";
import { Clock } from "./time/clock.js";
import { Entities } from "./entities/entities.js";
import { deviceId } from "./system/identity.js";
import { Lifecycle } from "./system/lifecycle.js";
import { Log } from "./system/log.js";
import { Mailbox } from "./messages/mailbox.js";
import { sealLogin } from "./settings/password.js";
import { Records } from "./storage/records.js";
import { RuleBook } from "../features/automation/rules/rule-book.js";
import { keepSettingEntities } from "./entities/setting-entity.js";
import { Settings } from "./settings/settings.js";
import { Status } from "./system/status.js";

/** What features and links share. They meet here and never import each other. */
export interface Services {
  readonly alarms: Alarms;
  readonly clock: Clock;
  readonly calendar: Calendar;
  readonly log: Log;
  readonly mailbox: Mailbox;
  readonly records: Records;
  readonly rules: RuleBook;
  readonly settings: Settings;
  readonly entities: Entities;
  readonly status: Status;
  readonly lifecycle: Lifecycle;
}

export function createServices({ crypto, timers, store, system }: BasePlatform): Services {
  const clock: Clock = new Clock(timers, (error) => log.error("timer", error));
  const log = new Log(
    () => clock.now(),
    (line) => system.print(line),
  );
  const records = new Records(store, log);
  const settings = new Settings(records, log, (values, given) =>
    sealLogin(values, given, crypto, deviceId(system.mac)),
  );
  const calendar = new Calendar(clock, system, settings, log);
  const entities = new Entities(log);
  keepSettingEntities(settings, entities.all);
  return {
    alarms: new Alarms({ calendar, clock, entities, records }),
    clock,
    calendar,
    log,
    mailbox: new Mailbox(),
    records,
    rules: new RuleBook(records),
    settings,
    entities,
    status: new Status(log),
    lifecycle: new Lifecycle(system, clock, log, records),
  };
}
