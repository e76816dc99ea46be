/** Finds out what runs at a host, and changes nothing there. */
import { Refusal } from "../../modules/core/data/errors.js";
import { Esphome, type EsphomeFlags } from "../esphome/device.js";
import { parseHost, resolveHost, type Address } from "../remote/address.js";
import { NoAnswer } from "../remote/http.js";
import { poll, type Operator } from "../remote/operator.js";
import { Wattlet, type Info } from "../remote/wattlet.js";
import { isSafeboot, Tasmota, type Status } from "../tasmota/client.js";
import type { Backups } from "./saved.js";

/** A device in the middle of a move is often restarting. */
const PATIENCE_MS = 60_000;

export type Found =
  | { readonly runs: "wattlet"; readonly device: Wattlet; readonly info: Info }
  | { readonly runs: "tasmota" | "safeboot"; readonly device: Tasmota; readonly status: Status }
  | { readonly runs: "esphome"; readonly device: Esphome; readonly named: Address };

async function overHttp(address: Address, password?: string): Promise<Found | undefined> {
  const wattlet = new Wattlet(address, password);
  const info = await wattlet.identify();
  if (info) return { runs: "wattlet", device: wattlet, info };
  const tasmota = new Tasmota(address, password);
  const status = await tasmota.identify().catch((error: unknown) => {
    if (!(error instanceof NoAnswer)) throw error;
  });
  return status ? { runs: isSafeboot(status) ? "safeboot" : "tasmota", device: tasmota, status } : undefined;
}

async function detectAt(address: Address, flags: EsphomeFlags): Promise<Found> {
  let silence: NoAnswer | undefined;
  try {
    const found = await overHttp(address, flags.password);
    if (found) return found;
  } catch (error) {
    if (!(error instanceof NoAnswer)) throw error;
    silence = error;
  }
  const device = await Esphome.find(address, !silence, flags);
  if (device) return { runs: "esphome", device, named: address };
  throw (
    silence ??
    new Refusal(
      `${address.label} answers, but not as Tasmota, ESPHome or Wattlet does. If it is a Tasmota, give its IP ` +
        "address, and check that WebServer is 2 and SetOption128 is 1.",
    )
  );
}

/** A move changes the names and the ports that a device answers to, so an unfinished one's address is tried too. */
export async function detect(
  operator: Operator,
  typed: string,
  flags: EsphomeFlags,
  backups: Backups,
): Promise<Found> {
  const host = parseHost(typed);
  const last = backups
    .all()
    .find(({ content }) => content.address.label === host.label && content.stage !== "read")?.content;
  const earlier = last?.stage === "agreed" ? last : undefined;
  if (!earlier) return detectAt(await resolveHost(host), flags);
  const named = await resolveHost(host).catch(() => earlier.address);
  const addresses =
    named.ip === earlier.address.ip && named.port === earlier.address.port
      ? [named]
      : [named, earlier.address];
  let silence: NoAnswer | undefined;
  const found = await poll(operator, PATIENCE_MS, async () => {
    for (const address of addresses)
      try {
        return await detectAt(address, flags);
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        if (!silence)
          operator.say(`${host.label} is in the middle of a move, and does not answer yet. Waiting.`);
        silence ??= error;
      }
    return undefined;
  });
  if (!found) throw new Refusal(`${silence!.message}. ${WHERE_IT_MAY_BE}`);
  return found;
}

export const WHERE_IT_MAY_BE =
  "It may have another address now: look in your router, and run the command with that. If it has opened a Wi-Fi " +
  'network named "Wattlet ...", join that, set its Wi-Fi at http://192.168.4.1, and run the command again.';
