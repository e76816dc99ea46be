/**
 * Decides which packets the SDK's mDNS gets to see. Its parser (8.2.3) never leaves a name that points at
 * itself, puts any bytes into strings, and unpacks every record on the network into the heap.
 */

const HEADER = 12;
const RESPONSE = 0x80;
const POINTER = 0xc0;
const MAX_LABEL = 63;
const MAX_NAME = 255;
const PTR = 12;
const TXT = 16;
const SRV = 33;
const QUESTION_MARK = 0x3f;

/** Of a query. Each of ours adds to the reply; the others are unpacked one at a time. */
const MAX_QUESTIONS = 64;
const MAX_OUR_QUESTIONS = 6;
/** Of a response, which is unpacked whole: its records, its labels and texts, and their bytes. */
const MAX_RECORDS = 16;
const MAX_STRINGS = 80;
const MAX_STRING_BYTES = 1200;

/** Names in lower case, each with those under it. */
export interface Interests {
  /** Questions about these are let through. */
  readonly asked: string[];
  /** So are answers about these. */
  readonly heard: string[];
}

/** Returns nothing for a packet to drop, else the service instances that it names. May edit the packet. */
export function screen(packet: Uint8Array, ours: Interests): string[] | undefined {
  try {
    // An edit may have hit bytes that also serve as something else, so only a pass without one counts.
    for (let pass = 0; pass < 2; pass++) {
      const walk = new Walk(packet, ours);
      if (!walk.matters()) break;
      if (!walk.edited) return walk.instances;
    }
  } catch {
    // Malformed.
  }
  return undefined;
}

function isAmong(name: string, domains: readonly string[]): boolean {
  return domains.some((domain) => name === domain || name.endsWith(`.${domain}`));
}

class Walk {
  readonly instances: string[] = [];
  edited = false;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #ours: Interests;
  #at = HEADER;
  #strings = 0;
  #stringBytes = 0;

  constructor(bytes: Uint8Array, ours: Interests) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#ours = ours;
  }

  matters(): boolean {
    const view = this.#view;
    const questions = view.getUint16(4);
    if (questions > MAX_QUESTIONS) return false;
    let asked = 0;
    for (let left = questions; left > 0; left--) {
      if (isAmong(this.name(), this.#ours.asked)) asked++;
      view.getUint32(this.#at);
      this.#at += 4;
    }
    return view.getUint8(2) & RESPONSE ? this.response() : this.query(asked);
  }

  /** The answers that the asker already knows are cut off; there can be dozens. */
  private query(asked: number): boolean {
    this.#bytes.fill(0, 6, HEADER);
    return asked > 0 && asked <= MAX_OUR_QUESTIONS;
  }

  private response(): boolean {
    const view = this.#view;
    const records = view.getUint16(6) + view.getUint16(8) + view.getUint16(10);
    if (records > MAX_RECORDS) return false;
    let matters = false;
    for (let left = records; left > 0; left--) if (this.record()) matters = true;
    return matters && this.#strings <= MAX_STRINGS && this.#stringBytes <= MAX_STRING_BYTES;
  }

  /** Returns whether the record is ours. */
  private record(): boolean {
    let name = this.name();
    const ours = isAmong(name, this.#ours.heard);
    const type = this.#view.getUint16(this.#at);
    const end = this.#at + 10 + this.#view.getUint16(this.#at + 8);
    this.#at += 10;
    if (type === PTR) name = this.name();
    else if (type === TXT) while (this.#at < end) this.#at = this.string(this.#at);
    else if (type === SRV) {
      this.#at += 6;
      this.name();
    }
    if (this.#at > end || end > this.#bytes.length) throw new RangeError();
    this.#at = end;
    if (ours && (type === PTR || type === TXT || type === SRV) && !this.instances.includes(name))
      this.instances.push(name);
    return ours;
  }

  private name(): string {
    const view = this.#view;
    let name = "";
    let end: number | undefined;
    let at = this.#at;
    for (let start = at, length; (length = view.getUint8(at)) !== 0;) {
      if (length >= POINTER) {
        end ??= at + 2;
        at = view.getUint16(at) & 0x3fff;
        if (at >= start || at < HEADER) throw new RangeError();
        start = at;
      } else {
        if (length > MAX_LABEL || name.length + length > MAX_NAME) throw new RangeError();
        name += `.${String.fromCharCode(...this.#bytes.subarray(at + 1, (at = this.string(at))))}`;
      }
    }
    this.#at = end ?? at + 1;
    return name.slice(1).toLowerCase();
  }

  /** Makes a label or a text ASCII, and returns where it ends. */
  private string(at: number): number {
    const end = at + 1 + this.#view.getUint8(at);
    for (let index = at + 1; index < end; index++) {
      if (this.#view.getInt8(index) > 0) continue;
      this.#bytes[index] = QUESTION_MARK;
      this.edited = true;
    }
    this.#strings++;
    this.#stringBytes += end - at;
    return end;
  }
}
