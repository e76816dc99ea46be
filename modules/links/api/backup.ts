/** The backup file. Its members are public: add to them, never change them. */
import { Refusal } from "../../core/data/errors.js";
import { thawed } from "../../core/data/frozen.js";
import { isObject, MAX_VALUES, type JsonObject } from "../../core/data/json.js";
import { readBoolean } from "../../core/data/loose.js";
import type { Field } from "../../core/data/schema.js";
import { utf8Length } from "../../core/data/text.js";
import { LIMITS } from "../../core/http/limits.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { JSON_TYPE, type Response } from "../../core/http/response.js";
import type { Device } from "../../firmware/device.js";

export const BACKUP_FORMAT = "wattlet-backup";
export const BACKUP_VERSION = 1;

export function flagOf(request: Request, name: string): boolean {
  const flag = readBoolean(queryOf(request, name) ?? false);
  if (flag === undefined) throw new Refusal(`${name}: must be 1 or 0`);
  return flag;
}

/** Never fewer than `parseJson` counts. */
function countValues(value: unknown): number {
  if (typeof value !== "object" || value === null) return 1;
  return Object.values(value).reduce((sum: number, child) => sum + countValues(child), 2);
}

/** Undoes what parsing added. */
function withoutDefaults(field: Field, value: unknown): unknown {
  if (field.type === "list") {
    const items = (value as unknown[]).map((item) => withoutDefaults(field.of, item) ?? item);
    return items.length === 0 && Array.isArray(field.default) && field.default.length === 0
      ? undefined
      : items;
  }
  if (!isObject(value)) return value === field.default ? undefined : value;
  const format =
    field.type === "variant"
      ? field.variants.find(({ fields: { [field.tag]: tag } }) =>
          tag?.type === "choice" ? tag.options[0] === value[field.tag] : false,
        )
      : field;
  if (format?.type !== "object") return value;
  const lean: JsonObject = {};
  for (const key in value) lean[key] = withoutDefaults(format.fields[key]!, value[key]);
  return lean;
}

/** With its defaults filled in, a profile may have outgrown the limits that it came in under. */
function profileJson({ profiles: { catalog, chosen } }: Device): string {
  if (catalog.isBuiltIn(chosen)) return JSON.stringify(chosen.id);
  const whole = countValues(chosen) <= MAX_VALUES && JSON.stringify(thawed(chosen));
  if (whole && utf8Length(whole) <= LIMITS.bodyBytes) return whole;
  return JSON.stringify(thawed(withoutDefaults(catalog.format, chosen)));
}

function* backupPieces(device: Device, withSecrets: boolean): Generator<string, void> {
  yield `{"format":"${BACKUP_FORMAT}","version":${BACKUP_VERSION},"device":"${device.identity.id}","profile":`;
  yield profileJson(device);
  yield ',"settings":{';
  let comma = "";
  for (const name of device.settings.sectionsSet()) {
    const values = device.settings.backup(name, withSecrets);
    if (!values) continue;
    yield `${comma}"${name}":${JSON.stringify(values)}`;
    comma = ",";
  }
  yield "}";
  for (const { backup, backupKey } of device.image.parts) {
    if (!backup) continue;
    let separator = `,"${backupKey}":[`;
    for (const item of backup.save(device)) {
      yield separator + JSON.stringify(item);
      separator = ",";
    }
    if (separator === ",") yield "]";
  }
  yield "}";
}

export function getBackup(device: Device, request: Request): Response {
  const withSecrets = flagOf(request, "secrets");
  if (withSecrets && !device.settings.login)
    throw new Refusal("secrets: only given out when auth.password is set", 403);
  return {
    status: 200,
    type: JSON_TYPE,
    body: backupPieces(device, withSecrets),
    headers: `Content-Disposition: attachment; filename="${device.identity.id}.json"\r\n`,
  };
}
