import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { parseJsonObject } from "../../../core/data/json.js";
import { checkRule } from "./rule-checks.js";
import { RULE } from "./rule-schema.js";
import { parse } from "../../../core/data/schema.js";
import { queryOf, type Request } from "../../../core/http/request.js";
import { jsonList, type Response } from "../../../core/http/response.js";
import type { Context, Routes } from "../../../links/http/routes/context.js";

function getRules({ device: { rules } }: Context): Response {
  return jsonList(rules.slots(), (slot) => ({
    ...rules.read(slot),
    stopped: (rules.stopped & (1 << slot)) !== 0,
  }));
}

function saveRule(context: Context, body: Uint8Array): Response {
  const { entities, profiles, rules } = context.device;
  const { stopped, ...given } = parseJsonObject(body, "rule");
  const rule = parse(RULE, given, "rule");
  checkRule(rule, entities, profiles.chosen.uart !== undefined);
  rules.save(rule);
  return getRules(context);
}

function deleteRule(context: Context, request: Request): Response {
  const id = queryOf(request, "id");
  if (!id) throw new Refusal("id: is required");
  context.device.rules.delete(id);
  return getRules(context);
}

export const RULE_ROUTES: Routes = frozen([
  { method: "GET", path: "/rules", start: getRules },
  { method: "POST", path: "/rules", receive: saveRule },
  { method: "DELETE", path: "/rules", start: deleteRule },
]);
