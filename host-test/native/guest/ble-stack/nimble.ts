/** Plays the controller and the peers for the stand-in for NimBLE, and starts the firmware's side. */
import { fromHex, toHex } from "../../../../modules/core/data/bytes.js";
import type { Central, Peripheral } from "../../../../modules/platform/ble.js";
import type { ProxyRadio } from "../../../../modules/platform/ble-proxy.js";
import { esp32Ble } from "../../../../modules/platform/esp32/ble/ble.js";
import { call, turn } from "../host.js";

// This XS is older than the SDK's.
Object.assign(Uint8Array, { fromHex });
Object.assign(Uint8Array.prototype, {
  toHex(this: Uint8Array) {
    return toHex(this);
  },
});

/** NimBLE's status for the end of a search. */
export const DONE = 14;

const heard: string[] = [];

/** What the listeners have been told since the last call, once all that waits has been delivered. */
export function events(): string[] {
  while (turn());
  return heard.splice(0);
}

function show(value: unknown): string {
  return value instanceof Uint8Array ? toHex(value) : JSON.stringify(value);
}

/** Notes each call, and gives a value for a read. */
function listener<Listener extends object>(prefix = ""): Listener {
  return new Proxy({} as Listener, {
    get:
      (_, name) =>
      (...values: unknown[]) => {
        heard.push([prefix + String(name), ...values.map(show)].join(" "));
        return new Uint8Array(600);
      },
  });
}

function sync<Radio>(radio: Radio): Radio {
  call("host_ble_sync");
  events();
  return radio;
}

export const startServer = (): Peripheral => sync(esp32Ble.startPeripheral(listener()));
export const startClient = (): Central => sync(esp32Ble.startCentral(listener()));
export const startProxy = (): ProxyRadio => esp32Ble.startProxy(listener("proxy."));

export const nimble = {
  /** What the firmware has asked for since the last call. */
  calls: (): string[] => call<string>("host_ble_calls").split("\n").slice(0, -1),
  /** Which of advertising, listening (passively), scanning and connecting it is at. */
  state: (): string => call("host_ble_state"),
  waitASecond: (): void => call("host_ble_wait"),
  /** A connection that NimBLE has yet to report. False if it was not advertising, or for `outward` connecting. */
  join: (handle: number, outward: boolean, mtu = 23): boolean => call("host_ble_join", handle, outward, mtu),
  report: (handle: number): void => call("host_ble_report", handle),
  connect(handle: number, outward: boolean, mtu?: number): boolean {
    return nimble.join(handle, outward, mtu) && (nimble.report(handle), true);
  },
  giveUp: (): void => call("host_ble_give_up"),
  break: (handle: number, reason = 8): void => call("host_ble_break", handle, reason),
  pair: (handle: number): void => call("host_ble_pair", handle),
  broadcast: (packet: Uint8Array): void => call("host_ble_broadcast", packet),
  /** One attribute or piece for the request that waits. Both return whether one still does. */
  give: (hex: string, first = 0, second = 0): boolean =>
    call("host_ble_answer", 0, first, second, fromHex(hex)),
  end: (status: number): boolean => call("host_ble_answer", status, 0, 0, new Uint8Array(0)),
};
