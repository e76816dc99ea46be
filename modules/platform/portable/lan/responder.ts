import type { BaseLan } from "../../network.js";
import type { MdnsState, MulticastClass } from "./mdns-socket.js";
import { Advertisement } from "./mdns.js";

/** Use only one: the SDK has one mDNS responder. */
export function createResponder(UDP: MulticastClass): BaseLan & { readonly state: MdnsState } {
  const state: MdnsState = { UDP, asked: [], heard: [], instances: [] };
  return { UDP, state, advertise: (host, services) => new Advertisement(state, host, services) };
}
