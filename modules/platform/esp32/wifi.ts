import Net from "net";
import TextDecoder from "text/decoder";
// The older module, because the ECMA-419 one has no access-point mode and the two cannot be mixed.
import Radio from "wifi";
import type { AccessPointOptions, SeenNetwork, WiFi, WiFiEvent } from "../network.js";
import { Joining } from "./joining.js";
import { startAccessPoint } from "./native.js";
import { sdkTimers } from "./portable/timers.js";

const STATION = 1;

/** The SDK puts an SSID's bytes into a string unchecked. One that is not UTF-8 could not be joined by name. */
function isText(ssid: string): boolean {
  const buffers = ArrayBuffer as unknown as { fromString(text: string): ArrayBuffer };
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(buffers.fromString(ssid)) === ssid;
  } catch {
    return false;
  }
}

export class Esp32WiFi extends Joining implements WiFi {
  constructor() {
    super(Radio, sdkTimers);
  }

  start(onEvent: (event: WiFiEvent) => void): void {
    this.onEvent = onEvent;
    new Radio(undefined, (message, code) => this.onMessage(message, code));
    Radio.mode = STATION;
  }

  address(): string | undefined {
    return Net.get("IP");
  }

  signal(): number | undefined {
    return Net.get("RSSI");
  }

  scan(onNetwork: (network: SeenNetwork | undefined) => void): void {
    Radio.scan({}, (found) => {
      if (!found) onNetwork(undefined);
      else if (found.ssid !== "" && isText(found.ssid))
        onNetwork({ ssid: found.ssid, signal: found.rssi, secure: found.authentication !== "none" });
    });
  }

  startAccessPoint({ ssid, password, address }: AccessPointOptions): void {
    if (password === "") throw new RangeError("the access point's password is empty");
    startAccessPoint(ssid, password ?? "", address);
  }

  stopAccessPoint(): void {
    Radio.mode = STATION;
  }
}
