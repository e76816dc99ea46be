/** Text files, as editors and shells save them. */
import { isUtf8 } from "node:buffer";

export function encodingOf(bytes: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | undefined {
  const [first, second] = bytes;
  if (first === 0xff || (first && second === 0)) return "utf-16le";
  if (first === 0xfe || (first === 0 && second)) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

/** Its lines end in LF. A code page is read as Windows-1252, so only its ASCII can be relied on. */
export function decodeUserText(bytes: Uint8Array): string {
  return new TextDecoder(encodingOf(bytes) ?? "latin1").decode(bytes).replace(/\r\n?/g, "\n");
}
