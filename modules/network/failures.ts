/** What the radio's reasons for a failed join mean. Those under 200 are IEEE 802.11's, the rest Espressif's. */
import { frozen } from "../core/data/frozen.js";

/** WPA2 fails in the key handshake (14, 15, 17, 204), and WPA3 before it, in the authentication (202). */
const REFUSED: readonly number[] = frozen([14, 15, 17, 202, 204]);
/** A WPA3 router may also meet a wrong passphrase with silence. */
const AUTHENTICATION_EXPIRED = 2;
const NOT_FOUND = 201;
/** Other security than the passphrase, or the lack of one, asks for; or less than WPA2. */
const OTHER_SECURITY: readonly number[] = frozen([210, 211]);

/** Says no more than that. The driver often gives it for the attempt after one that failed. */
export const CONNECTION_FAILED = 205;

export const NO_ADDRESS = "the network did not give the device an address";

/** Whether another try with the same passphrase would end the same way. */
export function isFinal(reason: number): boolean {
  return REFUSED.includes(reason) || OTHER_SECURITY.includes(reason);
}

export function explainFailure(reason: number): string {
  return `${causeOf(reason)} (reason ${reason})`;
}

function causeOf(reason: number): string {
  if (REFUSED.includes(reason)) return "the passphrase was refused";
  if (reason === NOT_FOUND) return "the network was not found; check its name, and that it has 2.4 GHz";
  if (reason === AUTHENTICATION_EXPIRED)
    return "the router did not answer; check the passphrase and the signal";
  if (OTHER_SECURITY.includes(reason))
    return "the network's security does not fit; give a passphrase for WPA2 or WPA3, and none if it is open";
  return "the router did not let the device join";
}
