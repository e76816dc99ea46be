import type { VirtualClock } from "../../clock.js";
import { SerialLine } from "../../uart.js";

const TYPE_CODES = Object.freeze({ raw: 0, bool: 1, value: 2, string: 3, enum: 4, bitmap: 5 });

export interface Point {
  readonly type: keyof typeof TYPE_CODES;
  bytes: number[];
}

const KEPT_FRAMES = 64;
const BOOT_MS = 500;
const POINTS_PER_FRAME = 3;
const PRODUCT = '{"p":"wattletemulated0","v":"1.0.0","m":0}';

export function numberPoint(type: Point["type"], number: number): Point {
  const shifts = type === "value" || type === "bitmap" ? [24, 16, 8, 0] : [0];
  return { type, bytes: shifts.map((shift) => (number >> shift) & 255) };
}

/** A product's own MCU, as Tuya's library makes it behave on the wire. */
export class TuyaMcuEmulator {
  readonly line: SerialLine;
  readonly points = new Map<number, Point>();
  /** The last frames from the module. */
  readonly heard: { command: number; data: number[] }[] = [];
  version = 3;
  /** The module's pins for the LED and the button, if the MCU does not handle those. */
  modulePins: number[] = [];
  silent = false;
  /** It takes no write, and does not answer one. */
  locked = false;
  network: number | null = null;
  time: number[] | null = null;
  writes = 0;
  /** The product's own logic. */
  onChange: (() => void) | undefined;
  /** Returns true for a write that the product answers itself. */
  onWrite: ((id: number, bytes: number[]) => boolean) | undefined;
  readonly #clock: VirtualClock;
  #input: number[] = [];
  #greeted = false;
  #awakeAt = 0;

  constructor(clock: VirtualClock, pins: { rx: number; tx: number }, baud: number) {
    this.#clock = clock;
    this.line = new SerialLine(clock, pins, { baud });
    this.line.onBytes = (bytes) => this.#receive(bytes);
  }

  number(id: number): number {
    return this.points.get(id)?.bytes.reduce((sum, byte) => (sum << 8) | byte, 0) ?? 0;
  }

  /** A change at the product itself. */
  change(id: number, point: Point): void {
    if (this.points.get(id)?.bytes.join() === point.bytes.join()) return;
    this.points.set(id, point);
    this.#report([id]);
    this.onChange?.();
  }

  restart(): void {
    this.#input = [];
    this.#greeted = false;
    this.network = this.time = null;
    this.#awakeAt = this.#clock.now + BOOT_MS;
  }

  send(command: number, data: readonly number[] = []): void {
    const frame = [0x55, 0xaa, this.version, command, data.length >> 8, data.length & 255, ...data];
    if (!this.silent) this.line.send(new Uint8Array([...frame, frame.reduce((sum, byte) => sum + byte)]));
  }

  #report(ids: readonly number[]): void {
    const data = ids.flatMap((id) => {
      const { type, bytes } = this.points.get(id)!;
      return [id, TYPE_CODES[type], bytes.length >> 8, bytes.length & 255, ...bytes];
    });
    this.send(7, data);
  }

  #receive(bytes: Uint8Array): void {
    if (this.silent || this.#clock.now < this.#awakeAt) return;
    const input = this.#input;
    input.push(...bytes);
    while (input.length >= 7) {
      const size = 7 + input[4]! * 256 + input[5]!;
      const headed = input[0] === 0x55 && input[1] === 0xaa && input[2] === 0 && size <= 300;
      if (headed && input.length < size) return;
      if (headed && input.slice(0, size - 1).reduce((sum, byte) => sum + byte) % 256 === input[size - 1]) {
        const frame = input.splice(0, size);
        this.#obey(frame[3]!, frame.slice(6, -1));
      } else input.shift();
    }
  }

  #obey(command: number, data: number[]): void {
    if (this.heard.push({ command, data }) > KEPT_FRAMES) this.heard.shift();
    if (command === 0) {
      this.send(0, [Number(this.#greeted)]);
      this.#greeted = true;
    } else if (command === 1)
      this.send(
        1,
        [...PRODUCT].map((letter) => letter.charCodeAt(0)),
      );
    else if (command === 2) this.send(2, this.modulePins);
    else if (command === 3) {
      this.network = data[0]!;
      this.send(3);
      if (this.network === 4) this.send(0x1c);
    } else if (command === 6) this.#write(data);
    else if (command === 8) {
      for (const ids = [...this.points.keys()]; ids.length > 0;)
        this.#report(ids.splice(0, POINTS_PER_FRAME));
    } else if (command === 0x1c) this.time = data[0] ? data.slice(1) : null;
  }

  /** Like many, it reads only the first data point of a frame. */
  #write([id = 0, code, high = 0, low = 0, ...rest]: number[]): void {
    const point = this.points.get(id);
    this.writes++;
    if (!this.locked && this.onWrite?.(id, rest.slice(0, high * 256 + low))) return;
    if (this.locked || !point || TYPE_CODES[point.type] !== code) return;
    point.bytes = rest.slice(0, high * 256 + low);
    this.#report([id]);
    this.onChange?.();
  }
}
