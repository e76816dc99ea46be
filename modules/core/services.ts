import type { BasePlatform } from "../platform/platform.js";
import { Alarms } from "./alarms.js";
import { Calendar } from "./calendar.js";
import { Clock } from "./clock.js";
import { Entities } from "./entities.js";
import { deviceId } from "./identity.js";
import { Lifecycle } from "./lifecycle.js";
import { Log } from "./log.js";
import { Mailbox } from "./mailbox.js";
import { sealLogin } from "./password.js";
import { Records } from "./records.js";
import { RuleBook } from "./rule-book.js";
import { keepSettingEntities } from "./setting-entity.js";
import { Settings } from "./settings.js";
import { Status } from "./status.js";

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
