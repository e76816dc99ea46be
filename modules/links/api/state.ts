import { frozen, thawed } from "../../core/data/frozen.js";
import { parseJsonObject } from "../../core/data/json.js";
import { commandsFromRest, hasFan } from "../shared/fan-dialect.js";
import { JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import type { Context, Routes } from "../http/routes/context.js";

function getState({ device }: Context): Response {
  return { status: 200, type: JSON_TYPE, body: device.entities.stateJson() };
}

function postState(context: Context, body: Uint8Array): Response {
  const { entities } = context.device;
  const given = parseJsonObject(body, "body");
  entities.commandAll(hasFan(entities) ? commandsFromRest(entities, given) : given);
  return getState(context);
}

function getEntities({ device }: Context): Response {
  return jsonList(device.entities.all, ({ description, control }) => ({
    ...thawed(description),
    writable: !!control,
  }));
}

export const STATE_ROUTES: Routes = frozen([
  { method: "GET", path: "/state", start: getState },
  { method: "POST", path: "/state", receive: postState },
  { method: "GET", path: "/entities", start: getEntities },
  { method: "GET", path: "/ws", start: ({ live }, request) => live.accept(request) },
]);
