import { decodeText } from "../../../core/data/text.js";

const MAX_LINE_BYTES = 128;

/** Returns what takes bytes in any fragments. A line that is too long is dropped whole. */
export function lineReader(onLine: (line: string) => void): (bytes: Uint8Array) => void {
  const line = new Uint8Array(MAX_LINE_BYTES);
  let length = 0;
  return (bytes) => {
    for (const byte of bytes) {
      if (byte !== 0x0a && byte !== 0x0d) line[length++] = byte;
      else {
        const whole = length > 0 && length <= MAX_LINE_BYTES && decodeText(line.subarray(0, length));
        length = 0;
        if (whole) onLine(whole);
      }
    }
  };
}
