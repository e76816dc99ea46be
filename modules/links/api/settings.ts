import { Refusal } from "../../core/data/errors.js";
import { frozen, thawed } from "../../core/data/frozen.js";
import { parseJsonObject, type JsonObject } from "../../core/data/json.js";
import { readBoolean } from "../../core/data/loose.js";
import { expectObject } from "../../core/data/schema.js";
import { quote } from "../../core/data/text.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { json, JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import type { Route } from "../../core/http/router.js";
import type { SectionName } from "../../core/settings/sections.js";
import { isSecret } from "../../core/settings/settings.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import type { Device } from "../../firmware/device.js";

const BACKUP_FORMAT = "wattlet-backup";
const BACKUP_VERSION = 1;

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

function patchSettings(device: Device, body: Uint8Array): Response {
  device.settings.patch(parseJsonObject(body, "body"));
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
  return jsonList(sectionsInUse(device), (id) => describeSection(device, id));
}

function getBackup({ identity, profiles, settings }: Device, request: Request): Response {
  const withSecrets = readBoolean(queryOf(request, "secrets") ?? false);
  if (withSecrets === undefined) throw new Refusal("secrets: must be 1 or 0");
  if (withSecrets && !settings.login)
    throw new Refusal("secrets: only given out when auth.password is set", 403);
  const { chosen } = profiles;
  const profile = profiles.catalog.all.includes(chosen) ? chosen.id : chosen;
  return {
    ...json({
      format: BACKUP_FORMAT,
      version: BACKUP_VERSION,
      profile,
      settings: settings.backup(withSecrets),
    }),
    headers: `Content-Disposition: attachment; filename="${identity.id}.json"\r\n`,
  };
}

function restore({ platform, portal, profiles, settings }: Device, body: Uint8Array): Response {
  const backup = parseJsonObject(body, "backup");
  if (backup.format !== BACKUP_FORMAT) throw new Refusal("backup: not a Wattlet backup");
  if (backup.version !== BACKUP_VERSION)
    throw new Refusal(`backup.version: ${quote(backup.version)} is not one that this release reads`);
  const profile = backup.profile
    ? profiles.catalog.resolve(backup.profile, platform.system.chip)
    : profiles.chosen;
  if (backup.profile) profiles.check(profile);
  settings.restore(expectObject(backup.settings, "backup.settings"));
  profiles.choose(profile);
  return json({ restarting: profiles.restartIfDue(portal.inSetup) });
}

function reset(device: Device): Response {
  factoryReset(device);
  return json({ restarting: true });
}

export const SETTINGS_ROUTES: readonly Route<Device>[] = frozen([
  { method: "GET", path: "/settings", start: getSettings },
  { method: "PATCH", path: "/settings", receive: patchSettings },
  { method: "GET", path: "/settings/schema", start: getSchema },
  { method: "GET", path: "/backup", start: getBackup },
  { method: "POST", path: "/restore", receive: restore },
  { method: "POST", path: "/reset", receive: reset },
]);
