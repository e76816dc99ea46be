import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { parseJson } from "../../../core/data/json.js";
import { queryOf, type Request } from "../../../core/http/request.js";
import { jsonList, type Response } from "../../../core/http/response.js";
import type { Route } from "../../../core/http/router.js";
import type { Device } from "../../../firmware/device.js";
import { parseRule, RuleBook } from "./rule-book.js";
import { checkRule } from "./rule-checks.js";

/** In safe mode no rule runs, and they can still be changed. */
export function bookOf(device: Device): RuleBook {
  return device.rules ?? new RuleBook(device.records);
}

function getRules(device: Device): Response {
  const rules = bookOf(device);
  return jsonList(rules.slots(), (slot) => ({
    ...rules.read(slot),
    stopped: (rules.stopped & (1 << slot)) !== 0,
  }));
}

function saveRules(device: Device, body: Uint8Array): Response {
  const rule = parseRule(parseJson(body, "rule"), "rule");
  checkRule(rule, "rule", device.entities, device.profiles.chosen);
  bookOf(device).save(rule);
  return getRules(device);
}

function deleteRule(device: Device, request: Request): Response {
  const id = queryOf(request, "id");
  if (!id) throw new Refusal("id: is required");
  bookOf(device).delete(id);
  return getRules(device);
}

export const RULE_ROUTES: readonly Route<Device>[] = frozen([
  { method: "GET", path: "/rules", start: getRules },
  { method: "POST", path: "/rules", receive: saveRules },
  { method: "DELETE", path: "/rules", start: deleteRule },
]);
