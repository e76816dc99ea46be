import { Refusal } from "../../core/data/errors.js";
import { frozen, thawed } from "../../core/data/frozen.js";
import { isObject, type JsonObject } from "../../core/data/json.js";
import { quote } from "../../core/data/text.js";
import { json, JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import type { Route } from "../../core/http/router.js";
import type { SectionName } from "../../core/settings/sections.js";
import { isSecret } from "../../core/settings/settings.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import type { Device } from "../../firmware/device.js";
import { getBackup } from "./backup.js";
import { Restore } from "./restore.js";

function sectionsInUse(device: Device): SectionName[] {
  return device.settings.sectionsInUse(
    device.image.parts.flatMap((part) => part.unusedSettings?.(device) ?? []),
  );
}

function* settingsPieces(device: Device): Generator<string, void> {
  const { settings } = device;
  const names = sectionsInUse(device);
  for (let at = 0, name; (name = names[at]); at++)
    yield `${at === 0 ? "{" : ","}"${name}":${JSON.stringify(settings.visibleIn(name))}`;
  yield "}";
}

function getSettings(device: Device): Response {
  return { status: 200, type: JSON_TYPE, body: settingsPieces(device) };
}

function patchSettings(device: Device, patch: JsonObject): Response {
  // A backup's are not checked: it may bring another board.
  if (isObject(patch.names))
    for (const id in patch.names)
      if (patch.names[id] && !device.entities.find(id) && !Object.hasOwn(device.settings.get("names"), id))
        throw new Refusal(`names: there is no entity ${quote(id)}`);
  device.settings.take(patch);
  return getSettings(device);
}

function describeSection({ settings }: Device, id: SectionName): JsonObject {
  const { label, fields } = settings.sections[id]!;
  const values: JsonObject = settings.get(id);
  const isSet = (key: string): boolean => (id === "auth" ? settings.login !== undefined : values[key] !== "");
  const described = Object.entries(fields).map(([key, field]) => ({
    key,
    ...thawed(field),
    isSet: isSecret(field) ? isSet(key) : undefined,
  }));
  return { id, label, fields: described };
}

function getSchema(device: Device): Response {
  const withFields = sectionsInUse(device).filter((id) => id !== "names");
  return jsonList(withFields, (id) => describeSection(device, id));
}

function reset(device: Device): Response {
  factoryReset(device);
  return json({ restarting: true });
}

export const SETTINGS_ROUTES: readonly Route<Device>[] = frozen([
  { method: "GET", path: "/settings", start: getSettings },
  { method: "PATCH", path: "/settings", take: patchSettings },
  { method: "GET", path: "/settings/schema", start: getSchema },
  { method: "GET", path: "/backup", start: getBackup },
  { method: "POST", path: "/restore", stream: (device, request) => new Restore(device, request) },
  { method: "POST", path: "/reset", receive: reset },
]);
