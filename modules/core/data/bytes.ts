const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

export function concat(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

export function toHex(bytes: Uint8Array): string {
  let hex = "";
  for (const byte of bytes) hex += (byte + 0x100).toString(16).slice(1);
  return hex;
}

// Node 20 and xsnap have no Uint8Array.prototype.toBase64.
export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 3) {
    const group = ((bytes[at] ?? 0) << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0);
    for (let digit = 0; digit < 4; digit++)
      text += at + digit > bytes.length ? "=" : BASE64.charAt((group >> (18 - 6 * digit)) & 63);
  }
  return text;
}

/** `hex` must be pairs of hex digits. */
export function fromHex(hex: string): Uint8Array {
  return new Uint8Array(hex.length / 2).map((_, at) => parseInt(hex.slice(2 * at, 2 * at + 2), 16));
}

/** `text` must be Base64. */
export function fromBase64(text: string): Uint8Array {
  const digit = (at: number): number => BASE64.indexOf(text.charAt(at));
  return new Uint8Array((text.replace(/=+$/, "").length * 3) >> 2).map((_, at) => {
    const first = Math.floor((at * 4) / 3);
    return ((digit(first) << 6) | digit(first + 1)) >> (4 - 2 * (at % 3));
  });
}
