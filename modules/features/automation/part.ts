/** Rules, and the owner's extensions. */
import { frozen } from "../../core/data/frozen.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { BuildNeeds, Part } from "../../firmware/part.js";
import type { Extension } from "./extensions/api.js";
import { EXTENSIONS_RECORD, startExtensions } from "./extensions/host.js";
import { RULES_BACKUP } from "./rules/backup.js";
import { RULE_ROUTES } from "./rules/routes.js";
import { RuleBook, RULES_RECORD } from "./rules/rule-book.js";
import { RULE } from "./rules/rule-schema.js";
import { startRules } from "./rules/rules.js";
import { CATCH_UP_RECORD, RAN_RECORD } from "./rules/schedule-records.js";
import { declareEvents } from "./telling/events.js";

declare module "../../firmware/device.js" {
  interface Shared {
    rules?: RuleBook;
  }
}

function start(device: Starting<Device>): void {
  const rules = (device.rules = new RuleBook(device.records));
  const { lan, network } = device.platform;
  const automation = { services: device, rules, lan, network, uart: device.uart };
  startExtensions(automation, device.extensions as readonly Extension[]);
  declareEvents(automation);
  startRules(automation);
}

export const build = frozen<BuildNeeds>({
  runsExtensions: true,
  schemas: { "rule.json": { title: "Wattlet rule", format: RULE, filledIn: ["id"] } },
});

export default frozen<Part>({
  name: "automation",
  kind: "feature",
  optional: "in",
  fault: "rules",
  records: [RULES_RECORD, RAN_RECORD, CATCH_UP_RECORD, EXTENSIONS_RECORD],
  routes: RULE_ROUTES,
  backupKey: "rules",
  backup: RULES_BACKUP,
  start,
});
