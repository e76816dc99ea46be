import { Refusal } from "../../core/data/errors.js";
import { frozen, thawed } from "../../core/data/frozen.js";
import { parseJsonObject, type JsonObject } from "../../core/data/json.js";
import { parsePasted } from "../../core/data/pasted-json.js";
import { needRoom } from "../../core/data/room.js";
import { parseNumber } from "../../core/data/schema.js";
import { json, JSON_TYPE, jsonList, type Response } from "../../core/http/response.js";
import type { Route } from "../../core/http/router.js";
import { hostnameOf } from "../../core/system/identity.js";
import { EPOCH_RANGE } from "../../core/time/calendar.js";
import { runningBuild } from "../../core/update/update-entity.js";
import { layoutOf } from "../../core/update/updater.js";
import type { Device } from "../../firmware/device.js";
import type { BoardName } from "../../profiles/catalog.js";
import { checkChip } from "../../profiles/checks.js";
import { commandsAround, isEsphomeYaml, looseText } from "../../profiles/pasted.js";
import type { Profile } from "../../profiles/profile.js";
import { importTasmota, isTasmotaTemplate } from "../../profiles/tasmota.js";
import { basicInfo } from "../shared/info.js";

function summaryOf({ id, name, vendor }: BoardName): object {
  return { id, name, vendor };
}

function getInfo(device: Device): Response {
  const { calendar, platform, portal, profiles } = device;
  const { broker, brokerError } = device.status.now;
  const time = calendar.now();
  return json({
    ...basicInfo(device),
    build: runningBuild(platform),
    layout: layoutOf(platform.update),
    profile: summaryOf(profiles.chosen),
    setup: (portal.inSetup && !portal.finishing) || profiles.chosen === profiles.catalog.bare,
    broker: { status: broker, error: brokerError },
    hasButton: device.status.hasButton,
    safeMode: device.lifecycle.safeMode,
    safeModeStep: device.lifecycle.safeModeStep,
    time: time ?? null,
    utcOffset: calendar.offsetAt(time ?? EPOCH_RANGE.min) / 1000,
  });
}

/** An item of a list at a time, as 32 relays and their inputs would take 15 KB at once. */
function* profilePieces(profile: JsonObject): Generator<string, void> {
  let separator = "{";
  for (const key in profile) {
    const value = profile[key];
    if (value === undefined) continue;
    yield `${separator}"${key}":`;
    if (Array.isArray(value)) yield* jsonList(value, thawed).body as Generator<string, void>;
    else yield JSON.stringify(thawed(value));
    separator = ",";
  }
  yield "}";
}

/** Apart from `putProfile`, so that the text and a built-in twin are let go before the profile is saved. */
function readBoard(
  { platform, profiles }: Device,
  body: Uint8Array,
): [Profile, string[], object | undefined] {
  needRoom("profile", 0, 2 * body.length);
  const text = looseText(body);
  if (isEsphomeYaml(text))
    throw new Refusal(
      "profile: this is ESPHome YAML. Run `wattlet profile import FILE.yaml` on a computer, and paste what it prints",
    );
  const given = parsePasted(body, "profile");
  const imported = isTasmotaTemplate(given)
    ? importTasmota(profiles.catalog, given, commandsAround(text))
    : undefined;
  // A second copy of a board with 32 relays would strain the heap.
  if (imported) checkChip(imported.profile, platform.system.chip);
  const profile = imported?.profile ?? profiles.catalog.resolve(given, platform.system.chip);
  return [profile, imported?.warnings ?? [], imported?.builtIn && summaryOf(imported.builtIn)];
}

function putProfile(device: Device, body: Uint8Array): Response {
  const { portal, profiles } = device;
  const [profile, warnings, builtIn] = readBoard(device, body);
  profiles.choose(profile);
  return json({
    profile: summaryOf(profile),
    restarting: profiles.restartIfDue(portal.inSetup),
    warnings,
    builtIn,
  });
}

function finishSetup({ identity, platform, portal, settings, status }: Device, body: Uint8Array): Response {
  if (status.now.wifi !== "up") throw new Refusal("wifi: join a network first", 409);
  if (body.length > 0) settings.patch(parseJsonObject(body, "body"));
  portal.finishSetup();
  return json({ hostname: hostnameOf(identity.mac, settings), address: platform.wifi.address() });
}

function setTime({ calendar }: Device, body: Uint8Array): Response {
  calendar.set(parseNumber(EPOCH_RANGE, parseJsonObject(body, "body").epochMs, "epochMs"));
  return json({ epochMs: calendar.now() });
}

export const SETUP_ROUTES: readonly Route<Device>[] = frozen([
  { method: "GET", path: "/info", start: getInfo },
  {
    method: "GET",
    path: "/profiles",
    start: (device) => jsonList(device.profiles.offered(device.platform.system.chip), summaryOf),
  },
  {
    method: "GET",
    path: "/profile",
    start: (device) => ({ status: 200, type: JSON_TYPE, body: profilePieces(device.profiles.chosen) }),
  },
  { method: "PUT", path: "/profile", receive: putProfile },
  { method: "POST", path: "/setup/finish", receive: finishSetup },
  { method: "POST", path: "/time", receive: setTime },
]);
