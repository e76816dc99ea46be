import { frozen } from "../core/data/frozen.js";
import { bitsOf } from "../core/settings/fixed-address.js";

const ACCESS_POINT_NETMASK = "255.255.255.0";
/** Rarely used, and in two private ranges, so that no home network holds both. */
const SPARE_ADDRESSES = frozen(["172.29.4.1", "10.229.4.1"]);

/** `wanted`, unless an access point there would share addresses with the home network. */
export function addressBeside(wanted: string, home: string, netmask: string): string {
  const shared = bitsOf(netmask) & bitsOf(ACCESS_POINT_NETMASK);
  return [wanted, ...SPARE_ADDRESSES].find((address) => (bitsOf(address) ^ bitsOf(home)) & shared) ?? wanted;
}
