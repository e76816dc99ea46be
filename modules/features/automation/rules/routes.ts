import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { parsePasted } from "../../../core/data/pasted-json.js";
import { queryOf, type Request } from "../../../core/http/request.js";
import { jsonList, type Response } from "../../../core/http/response.js";
import type { Route } from "../../../core/http/router.js";
import type { Device } from "../../../firmware/device.js";
import { checkRules, parseRule, RuleBook } from "./rule-book.js";
import { checkRule } from "./rule-checks.js";
import { isList, itemsOf } from "./rule-list.js";
import type { Rule } from "./rule-schema.js";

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

/** One rule, or a list, which is taken whole or not at all. */
function saveRules(device: Device, body: Uint8Array): Response {
  const book = bookOf(device);
  const check = (rule: Rule, path: string): void =>
    checkRule(rule, path, device.entities, device.profiles.chosen);
  if (isList(body)) {
    checkRules(
      itemsOf(body),
      book.slots().map((slot) => book.read(slot)!.id),
      check,
    );
    for (const item of itemsOf(body)) book.save(parseRule(item, "rule"));
  } else {
    const rule = parseRule(parsePasted(body, "rule"), "rule");
    check(rule, "rule");
    book.save(rule);
  }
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
