import { Refusal } from "../../core/data/errors.js";
import type { Services } from "../../core/services.js";
import type { SpareUart } from "../../core/streams/spare-uart.js";
import type { Lan, Network } from "../../platform/network.js";
import type { ProfileChoice } from "../../profiles/choice.js";
import type { Deadlines } from "../shared/deadlines.js";
import type { RuleBook } from "./rules/rule-book.js";
import type { Courier } from "./telling/courier.js";

/** What rules and extensions work with. */
export interface Automation {
  readonly services: Services & { readonly profiles: ProfileChoice; deadlines?: Deadlines };
  readonly rules: RuleBook;
  readonly lan: Lan;
  readonly network: Network;
  /** Made for the first HTTP request. */
  courier?: Courier;
  readonly uart: SpareUart | undefined;
}

export function sendDatagram(
  { services, lan }: Automation,
  bytes: Uint8Array,
  address: string,
  port: number,
): void {
  if (services.status.now.wifi !== "up") throw new Refusal("udp: there is no network");
  const socket = new lan.UDP({});
  try {
    socket.write(bytes, address, port);
  } finally {
    socket.close();
  }
}

export function uartOf({ uart }: Automation): SpareUart {
  if (!uart) throw new Refusal("uart: the profile has none");
  return uart;
}
