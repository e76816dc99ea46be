import type { Lan } from "../../network.js";
import type { MulticastClass } from "./mdns-socket.js";
import { Search } from "./mdns.js";
import { TimeRequest } from "./ntp.js";
import { createResponder } from "./responder.js";

export function createSdkLan(UDP: MulticastClass): Lan {
  const { state, advertise } = createResponder(UDP);
  return {
    UDP,
    advertise,
    find: (type, onFound) => new Search(state, type, onFound),
    askTime: (server, done) => new TimeRequest(UDP, server, done),
  };
}
