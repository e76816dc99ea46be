/** The values in an SML file's GetList responses. Other messages are passed over. */
import type { Frame, Reading } from "./frame.js";
import { codeAt, scaled, UNITS } from "./obis.js";
import { BOOLEAN, LIST, SIGNED, SmlCursor, UNSIGNED } from "./sml-cursor.js";

const MESSAGE_ITEMS = 6;
const GET_LIST_RESPONSE = 0x0701;
const RESPONSE_ITEMS = 7;
const ENTRY_ITEMS = 7;
const CODE_BYTES = 6;
const MAX_INTEGER_BYTES = 8;
/** The low byte of an FNN status word. Any other is the older EDL kind. */
const FNN_STATUS = 0x04;

export class SmlFile implements Frame {
  readonly #bytes: Uint8Array;
  readonly #wanted: string;

  /** `wanted` is a server id in hex, or empty for any. */
  constructor(bytes: Uint8Array, wanted: string) {
    this.#bytes = bytes;
    this.#wanted = wanted;
  }

  get namesMeter(): boolean {
    return true;
  }

  /** The wanted server if the file has its values, else the first that has any. */
  get identification(): string {
    let first = "";
    for (const server of responses(new SmlCursor(this.#bytes))) {
      if (this.#wanted === "" || server === this.#wanted) return server;
      first ||= server;
    }
    return first;
  }

  *readings(): Generator<Reading, void> {
    const cursor = new SmlCursor(this.#bytes);
    const { length } = this.#bytes;
    for (const server of responses(cursor)) {
      if (this.#wanted !== "" && server !== this.#wanted) continue;
      const unsignedPower = sendsUnsignedPower(server);
      for (let left = cursor.next(); left > 0 && cursor.at < length; left--) {
        const reading = readEntry(cursor, unsignedPower);
        if (reading) yield reading;
      }
    }
  }
}

/** Gives each response's server id, with the cursor at its list of values, which the caller may read whole. */
function* responses(cursor: SmlCursor): Generator<string, void> {
  while (cursor.at < cursor.bytes.length) {
    const items = cursor.next();
    if (items !== MESSAGE_ITEMS) {
      cursor.skip(items);
      continue;
    }
    // Transaction, group, abort rule.
    cursor.skip(3);
    if (cursor.next() !== 2) return;
    if (cursor.nextInteger() === GET_LIST_RESPONSE) {
      if (cursor.next() !== RESPONSE_ITEMS) return;
      cursor.skip(1);
      if (cursor.next() > 0 || cursor.at > cursor.bytes.length) return;
      const server = cursor.hex();
      // List name, sensor time.
      cursor.skip(2);
      const listAt = cursor.at;
      yield server;
      // The list if it was not read, its signature, gateway time.
      cursor.skip(cursor.at === listAt ? 3 : 2);
    } else cursor.skip(1);
    // Checksum, end mark.
    cursor.skip(2);
  }
}

function readEntry(cursor: SmlCursor, unsignedPower: boolean): Reading | undefined {
  const { bytes } = cursor;
  const items = cursor.next();
  if (items !== ENTRY_ITEMS) return void cursor.skip(items);
  const nested = cursor.next();
  if (!cursor.isOctets(CODE_BYTES)) return void cursor.skip(nested + ENTRY_ITEMS - 1);
  const at = cursor.at - CODE_BYTES;
  const code = codeAt(bytes, at);
  const period = bytes[at + 5]!;
  // Only a total's status is known to tell the direction.
  const feedIn = bytes[at + 3] === 8 && bytes[at + 2]! <= 2 ? readDirection(cursor) : void cursor.skip(1);
  // A time that is a list or, from Holley, a bare integer.
  cursor.skip(1);
  const unit = UNITS[cursor.nextInteger() & 0xff] ?? "";
  // Cut to its eight bits, since some meters send it as unsigned.
  const scaler = (cursor.nextInteger() << 24) >> 24;
  const inner = cursor.next();
  const { type, length } = cursor;
  let reading: Reading | undefined;
  if (type === LIST || length === 0 || cursor.at > bytes.length) reading = undefined;
  else if (type === BOOLEAN) reading = { code, period, value: cursor.integer(false) ? "1" : "0", unit };
  else if ((type === SIGNED || type === UNSIGNED) && length <= MAX_INTEGER_BYTES) {
    const signed = type === SIGNED && !(unsignedPower && length <= 2 && code === "1-0:16.7.0");
    reading = { code, period, value: scaled(cursor.digits(signed), scaler), unit, feedIn };
  } else reading = { code, period, value: cursor.hex(), unit, type: "hex" };
  // And the signature.
  cursor.skip(inner + 1);
  return reading;
}

/** FNN has the sum and the phases in bits 11 to 14. EDL has only the sum, in bit 5. */
function readDirection(cursor: SmlCursor): number | undefined {
  cursor.skip(cursor.next());
  if (cursor.type !== UNSIGNED || cursor.length === 0) return undefined;
  const { bytes, at } = cursor;
  const low = bytes[at - 1]!;
  if (low === FNN_STATUS) return cursor.length > 1 ? (bytes[at - 2]! >> 3) & 0x0f : 0;
  return low & 0x20 ? 0x0f : 0;
}

/** Two runs of DZG meters mark short positive powers as signed. Their id ends in the serial number. */
function sendsUnsignedPower(server: string): boolean {
  if (server.length !== 20 || !server.startsWith("445a47", 4)) return false;
  const millions = Math.floor(parseInt(server.slice(12), 16) / 1e6);
  return (millions >= 42 && millions <= 48) || (millions >= 55 && millions <= 58);
}
