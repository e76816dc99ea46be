/** A frame is the byte 1, a 16-bit length and a payload. */
import { Refusal } from "../../core/data/errors.js";
import type { Wire } from "../../core/streams/wire.js";

/** A plaintext client starts its frames with 0. */
const ENCRYPTED = 1;
const HEAD_BYTES = 3;

export function frame(payload: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(HEAD_BYTES + payload.length);
  bytes[0] = ENCRYPTED;
  bytes[1] = payload.length >> 8;
  bytes[2] = payload.length;
  bytes.set(payload, HEAD_BYTES);
  return bytes;
}

/** Holds no buffer between frames. */
export class FrameReader {
  /** Bytes of this frame so far. */
  #count = 0;
  #length = 0;
  #payload: Uint8Array | undefined;

  /** The next payload, once it is whole. After a Refusal the stream cannot be followed. */
  read(wire: Pick<Wire, "take" | "putBack">, maxBytes: number): Uint8Array | undefined {
    for (let input; (input = wire.take());) {
      let at = 0;
      for (; this.#count < HEAD_BYTES && at < input.length; at++, this.#count++) {
        if (this.#count > 0) this.#length = (this.#length << 8) | input[at]!;
        else if (input[at] !== ENCRYPTED) throw new Refusal("Encryption is required");
      }
      if (this.#count < HEAD_BYTES) continue;
      if (this.#length > maxBytes) throw new Refusal(`A frame is longer than ${maxBytes} bytes`);
      const payload = (this.#payload ??= new Uint8Array(this.#length));
      const filled = this.#count - HEAD_BYTES;
      const part = input.subarray(at, at + payload.length - filled);
      payload.set(part, filled);
      this.#count += part.length;
      if (filled + part.length < payload.length) continue;
      wire.putBack(input.subarray(at + part.length));
      this.#payload = undefined;
      this.#count = this.#length = 0;
      return payload;
    }
    return undefined;
  }
}
