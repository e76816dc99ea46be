import { Refusal } from "../../core/data/errors.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import { frozen, thawed } from "../../core/data/frozen.js";
import { parseJsonObject, type JsonObject } from "../../core/data/json.js";
import { readBoolean } from "../../core/data/loose.js";
import { expectObject } from "../../core/data/schema.js";
import { SECTIONS, type Section, type SectionName } from "../../core/settings/sections.js";
import { isSecret } from "../../core/settings/settings.js";
import { quote } from "../../core/data/text.js";
import { CATALOG } from "../../profiles/catalog.js";
import { resolveProfile } from "../../profiles/store.js";
import { unusedSettings } from "../../profiles/unused-settings.js";
import type { Device } from "../../firmware/device.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { json, JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import type { Context, Routes } from "../http/routes/context.js";

const BACKUP_FORMAT = "wattlet-backup";
const BACKUP_VERSION = 1;

function* settingsPieces({ settings, profiles }: Device): Generator<string, void> {
  const names = settings.sectionsInUse(unusedSettings(profiles.chosen));
  for (let at = 0, name; (name = names[at]); at++)
    yield `${at === 0 ? "{" : ","}"${name}":${JSON.stringify(settings.visibleIn(name))}`;
  yield "}";
}

function getSettings({ device }: Context): Response {
  return { status: 200, type: JSON_TYPE, body: settingsPieces(device) };
}

function patchSettings(context: Context, body: Uint8Array): Response {
  context.device.settings.patch(parseJsonObject(body, "body"));
  return getSettings(context);
}

function describeSection({ settings }: Device, id: SectionName): JsonObject {
  const { label, fields }: Section = SECTIONS[id];
  const values: JsonObject = settings.get(id);
  const isSet = (key: string): boolean => (id === "auth" ? settings.login !== undefined : values[key] !== "");
  const described = Object.entries(fields).map(([key, field]) => ({
    key,
    ...thawed(field),
    isSet: isSecret(field) ? isSet(key) : undefined,
  }));
  return { id, label, fields: described };
}

function getSchema({ device }: Context): Response {
  return jsonList(device.settings.sectionsInUse(unusedSettings(device.profiles.chosen)), (id) =>
    describeSection(device, id),
  );
}

function getBackup({ device: { identity, profiles, settings } }: Context, request: Request): Response {
  const withSecrets = readBoolean(queryOf(request, "secrets") ?? false);
  if (withSecrets === undefined) throw new Refusal("secrets: must be 1 or 0");
  if (withSecrets && !settings.login)
    throw new Refusal("secrets: only given out when auth.password is set", 403);
  const { chosen } = profiles;
  const profile = CATALOG.includes(chosen) ? chosen.id : chosen;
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

function restore({ device: { platform, portal, profiles, settings } }: Context, body: Uint8Array): Response {
  const backup = parseJsonObject(body, "backup");
  if (backup.format !== BACKUP_FORMAT) throw new Refusal("backup: not a Wattlet backup");
  if (backup.version !== BACKUP_VERSION)
    throw new Refusal(`backup.version: ${quote(backup.version)} is not one that this release reads`);
  const profile = resolveProfile(backup.profile ?? profiles.chosen, platform.system.chip);
  if (backup.profile) profiles.check(profile);
  settings.restore(expectObject(backup.settings, "backup.settings"));
  profiles.choose(profile);
  return json({ restarting: profiles.restartIfDue(portal.inSetup) });
}

function reset({ device }: Context): Response {
  factoryReset(device);
  return json({ restarting: true });
}

export const SETTINGS_ROUTES: Routes = frozen([
  { method: "GET", path: "/settings", start: getSettings },
  { method: "PATCH", path: "/settings", receive: patchSettings },
  { method: "GET", path: "/settings/schema", start: getSchema },
  { method: "GET", path: "/backup", start: getBackup },
  { method: "POST", path: "/restore", receive: restore },
  { method: "POST", path: "/reset", receive: reset },
]);
