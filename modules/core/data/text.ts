// Globals on Node and xsnap; the ESP32 platform installs the SDK's.
declare const TextEncoder: new () => { encode(text: string): Uint8Array };
declare const TextDecoder: new (
  label?: string,
  options?: { fatal: boolean },
) => { decode(bytes: Uint8Array | ArrayBuffer): string };

export function encodeText(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: Uint8Array | ArrayBuffer): string {
  return new TextDecoder().decode(bytes);
}

export function decodeStrictly(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Needs no native code, so it also runs while preloading. */
export function utf8Length(text: string): number {
  let length = 0;
  for (const character of text) {
    const code = character.codePointAt(0) ?? 0;
    length += code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
  }
  return length;
}

export function shorten(text: string, length: number): string {
  if (text.length <= length) return text;
  // Home Assistant refuses all of a JSON message that has half a surrogate pair.
  const inPair = text.codePointAt(length - 4) !== text.charCodeAt(length - 4);
  return `${text.slice(0, length - (inPair ? 4 : 3))}...`;
}

/** A user's value as it is shown in an error message. */
export function quote(value: unknown): string {
  return value === undefined ? "nothing" : shorten(JSON.stringify(value), 40);
}
