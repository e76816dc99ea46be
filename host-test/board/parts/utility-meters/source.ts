import type { Serial } from "../../../../modules/platform/io.js";

/** Hands out bytes as a UART does, at most `chunk` at a time. */
export function chunkedSource(bytes: Uint8Array, chunk: number): Pick<Serial, "read"> {
  let at = 0;
  return {
    read(into) {
      const piece = bytes.subarray(at, at + Math.min(chunk, into.length));
      into.set(piece);
      at += piece.length;
      return piece.length;
    },
  };
}
