import { concat } from "../../../modules/core/data/bytes.js";
import { encodeText } from "../../../modules/core/data/text.js";
import { createSdkLan } from "../../../modules/platform/portable/lan/lan.js";
import type { MulticastSocket } from "../../../modules/platform/portable/lan/mdns-socket.js";
import { sdkTimers } from "../../../modules/platform/portable/timers.js";
import type { Lan, UdpOptions, UdpSocket } from "../../../modules/platform/network.js";

const ASK_MS = 700;

/** One question, for the PTR records of web servers. */
function question(): ReturnType<UdpSocket["read"]> {
  const head = Uint8Array.of(0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0);
  const bytes = concat(head, encodeText("\x05_http\x04_tcp\x05local\x00\x00\x0c\x00\x01"));
  return Object.assign(bytes.buffer as ArrayBuffer, { address: "127.0.0.1", port: 5353 });
}

/** `lan` with the SDK's mDNS responder, which is asked for its services again and again. No datagram is sent. */
export function withSdkResponder(lan: Lan, onAnswer: () => void): Lan {
  class AskingSocket implements MulticastSocket {
    readonly #timer: object;
    #waiting: ReturnType<UdpSocket["read"]>;
    #answering = false;

    constructor({ onReadable }: UdpOptions) {
      const ask = (): void => {
        this.#waiting = question();
        this.#answering = true;
        onReadable!(1);
        this.#answering = false;
      };
      this.#timer = sdkTimers.set(ask, ASK_MS, ASK_MS);
    }

    read(): ReturnType<UdpSocket["read"]> {
      const packet = this.#waiting;
      this.#waiting = undefined;
      return packet;
    }

    write(): void {
      if (this.#answering) onAnswer();
    }

    add(): void {}

    remove(): void {}

    close(): void {
      sdkTimers.clear(this.#timer);
    }
  }
  return { ...lan, advertise: createSdkLan(AskingSocket).advertise };
}
