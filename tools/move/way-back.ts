/** The steps from Wattlet to a peer that runs as it did. Each starts from what it finds. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import { numberedId } from "../../modules/core/entities/description.js";
import { MAX_RELAYS } from "../../modules/profiles/fields.js";
import type { EsphomeWeb } from "../esphome/web.js";
import type { Sighting } from "../esphome/sighting.js";
import { momentOf } from "../esphome/survey.js";
import type { ImageFile } from "../remote/built-images.js";
import { ifAnswered } from "../remote/http.js";
import { poll, type Operator } from "../remote/operator.js";
import { WrongPassword, type Wattlet } from "../remote/wattlet.js";
import { isSafeboot, totalDecimals, type Tasmota } from "../tasmota/client.js";
import { readMoment } from "../tasmota/survey.js";
import { kilowattHours, onOrOff } from "./plan.js";
import type { SavedMove, WayBack } from "./saved.js";
import type { Moment, TotalSensor } from "./survey.js";

/** Erasing most of the flash, and a restart. */
const LEAVING_MS = 5 * 60_000;
/** Tasmota restarts two seconds after a restore. */
const RESTORE_MS = 4000;
const ESPHOME_START_MS = 60_000;
/** The peers keep a total as a 32-bit float. */
const FLOAT_SHARE = 1e-6;

function fallsShort(totals: readonly number[], wanted: readonly number[], decimals = 3): boolean {
  const rounding = 10 ** -Math.min(decimals, 3);
  return wanted.some((total, index) => !(totals[index]! >= total * (1 - FLOAT_SHARE) - rounding));
}

/** `owed` is what a way in had still to set. */
export function momentOfWattlet(state: JsonObject, owed?: Moment): Moment {
  const each = (id: string): unknown[] =>
    Array.from({ length: MAX_RELAYS }, (_, index) => state[numberedId(id, index)]);
  const totals = each("energy").filter((total) => typeof total === "number");
  owed?.totals.forEach((total, index) => (totals[index] = Math.max(total, totals[index] ?? 0)));
  return {
    totals,
    exports: each("energy_export").filter((total) => typeof total === "number"),
    relays: each("relay").filter((on) => typeof on === "boolean"),
  };
}

/** Returns once the recovery image has gone. */
export async function waitUntilLeft(operator: Operator, device: Wattlet): Promise<void> {
  operator.say("Changing the flash layout. Leave the power on.");
  let reason: string | null | undefined;
  const left = await poll(operator, LEAVING_MS, async () => {
    const info = await ifAnswered(device.identify());
    reason = info?.moving?.reason;
    return !info;
  });
  if (!left)
    throw new Refusal(
      `${device.address.label} still runs Wattlet${reason ? ` (${reason})` : ""}. Run this again.`,
    );
}

async function setTotals(tasmota: Tasmota, totals: readonly number[]): Promise<void> {
  for (const [index, total] of totals.entries()) {
    // EnergyTotal sets what was counted before today, in Wh.
    await tasmota.command(`EnergyToday${index + 1} 0`);
    await tasmota.command(`EnergyTotal${index + 1} ${Math.round(total * 1000)}`);
  }
}

export async function finishTasmota(
  operator: Operator,
  tasmota: Tasmota,
  saved: SavedMove<WayBack>,
  image: ImageFile | undefined,
): Promise<void> {
  const { moment, peerBackup } = saved.content;
  if (isSafeboot(await tasmota.waitUntil(operator, "Tasmota", () => true))) {
    if (!image) throw new Refusal(`${tasmota.address.label} has gone into safeboot. Run this again.`);
    await tasmota.upload(operator, "Sending Tasmota", image.bytes);
    await tasmota.waitUntil(operator, "Tasmota", (status) => !isSafeboot(status));
  }
  // After an interruption it may have been given its total, and have counted on.
  const counted = (await readMoment(tasmota)).totals;
  const totals = moment.totals.map((total, index) => Math.max(total, counted[index] ?? 0));
  saved.note({ moment: { ...moment, totals } });
  if (peerBackup) {
    operator.say("Restoring Tasmota's backup.");
    await tasmota.restore(Buffer.from(peerBackup, "base64"));
    await operator.sleep(RESTORE_MS);
  }
  const status = await tasmota.waitUntil(operator, "Tasmota", () => true);
  const before = await readMoment(tasmota);
  await setTotals(tasmota, totals.slice(0, before.totals.length));
  for (const [index, on] of moment.relays.entries())
    if (before.relays[index] === !on) await tasmota.command(`Power${index + 1} ${Number(on)}`);
  const after = await readMoment(tasmota);
  if (after.totals.length > 0) operator.say(`  Energy total: ${kilowattHours(after.totals)}`);
  if (after.relays.length > 0) operator.say(`  Relay: ${onOrOff(after.relays)}`);
  if (fallsShort(after.totals, totals, totalDecimals(status)))
    throw new Refusal(
      `${tasmota.address.label} runs Tasmota, which has not taken the total of ${kilowattHours(totals)}. ` +
        "Set its template so that it finds its meter, and run this again.",
    );
  saved.note({ stage: "done" });
  operator.say(`Done. ${tasmota.address.label} runs Tasmota.`);
}

/** Only looks: ESPHome has no command that sets a total, and its web server may be left out. */
export async function finishEsphome(
  operator: Operator,
  web: EsphomeWeb,
  saved: SavedMove<WayBack>,
  totalSensors: readonly TotalSensor[],
): Promise<void> {
  const { label } = web.address;
  const { totals } = saved.content.moment;
  const look = (): Promise<Sighting | undefined> =>
    ifAnswered(web.look()).catch((error: unknown) => {
      if (error instanceof WrongPassword) return { entities: [] };
      throw error;
    });
  const sighting = await poll(operator, ESPHOME_START_MS, look);
  saved.note({ stage: "done" });
  if (!sighting)
    return operator.say(
      `Wattlet has left ${label}, but no web page of ESPHome answers there. Look for it in ESPHome's dashboard, or for its own Wi-Fi network.`,
    );
  const known = totalSensors.filter(({ id }) =>
    sighting.entities.some((entity) => entity.id === id && Number.isFinite(entity.value)),
  );
  const shown = momentOf(label, sighting, { totalSensors: known }).totals;
  if (shown.length > 0) operator.say(`  Energy total: ${kilowattHours(shown)}`);
  if (fallsShort(shown, totals))
    operator.say(`ESPHome does not show Wattlet's total of ${kilowattHours(totals)}. The backup has it.`);
  operator.say(`Done. ${label} runs ESPHome.`);
}
