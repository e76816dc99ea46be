/** The Wi-Fi module's side of Tuya's serial protocol, for mains-powered products. */
import type { TimerId } from "../../modules/platform/platform.js";
import { encodeDataPoint, readDataPoints, type DataPoint } from "./data-points.js";
import { TuyaLine, type LineOptions } from "./line.js";

const HEARTBEAT = 0x00;
const PRODUCT = 0x01;
const WORKING_MODE = 0x02;
const NETWORK = 0x03;
const RESET = 0x04;
const RESET_TO_MODE = 0x05;
const WRITE = 0x06;
const REPORT = 0x07;
const QUERY = 0x08;
const UTC_TIME = 0x0c;
const WIFI_TEST = 0x0e;
const LOCAL_TIME = 0x1c;
const CONFIRMED_REPORT = 0x22;
const CONFIRMATION = 0x23;
const SIGNAL = 0x24;
const GET_NETWORK = 0x2b;
const EXTENDED = 0x34;
const RESET_NOTICES = 0x04;
const DATED_REPORT = 0x0b;

const HANDSHAKE = (1 << PRODUCT) | (1 << WORKING_MODE) | (1 << NETWORK) | (1 << QUERY);
const NONE = -1;
const HEARTBEAT_MS = 15_000;
const HEARTBEAT_TIMEOUT_MS = 1000;
const HEARTBEAT_TRIES = 3;
/** Enough to try each speed twice, with an MCU that is slow to boot. */
const FIRST_HEARTBEAT_TRIES = 6;
const TIMEOUT_MS = 300;
const TRIES = 5;

export type NetworkState = "pairing" | "down" | "up";

/** What the MCU tells, and asks of, the module. */
export interface McuHost {
  /** `point.bytes` is only good during the call. */
  onDataPoint(point: DataPoint): void;
  onSilence(silent: boolean): void;
  onResetRequest(): void;
  onNotice(text: string): void;
  network(): NetworkState;
  /** dBm. */
  signal(): number | undefined;
  /** Milliseconds since 1970. */
  time(): number | undefined;
  /** Milliseconds that local time is ahead of UTC now. */
  timeOffset(): number;
}

export interface McuOptions extends LineOptions {
  /** Without it, 9,600 and 115,200 are tried in turn. */
  readonly baud: number | undefined;
}

/** Keeps one request in flight. Writes come only from `write`, and are never repeated. */
export class TuyaMcu {
  readonly line: TuyaLine;
  online = false;
  /** It has missed its heartbeats. At the start it is neither online nor silent. */
  silent = false;
  /** What the MCU says it is: usually JSON. */
  product = "";
  readonly #options: McuOptions;
  readonly #host: McuHost;
  readonly #heartbeat: TimerId;
  /** At most one for each id. */
  readonly #writes: DataPoint[] = [];
  /** A bit for each command that is to be sent, the lowest first. */
  #due = 1 << HEARTBEAT;
  #asked = NONE;
  #writtenId = NONE;
  #misses = 0;
  #timeout: TimerId | undefined;
  #version = 0;
  #showsNetwork = true;
  /** A bit for each of the two time commands that it has asked with. */
  #timesWanted = 0;
  #toldOffset = 0;

  constructor(options: McuOptions, host: McuHost) {
    this.#options = options;
    this.#host = host;
    this.line = new TuyaLine(options, (command, data, version) => this.onFrame(command, data, version));
    this.line.open(options.baud ?? 9600);
    this.#heartbeat = options.clock.every(HEARTBEAT_MS, () => this.request(1 << HEARTBEAT));
    this.askNext();
  }

  /** Replaces a waiting write to the same id. What waits is dropped if the MCU falls silent. */
  write(point: DataPoint): void {
    if (this.silent) return;
    const index = this.#writes.findIndex(({ id }) => id === point.id);
    this.#writes[index < 0 ? this.#writes.length : index] = point;
    this.askNext();
  }

  /** A report of such a data point is about to be out of date. */
  willWrite(id: number): boolean {
    return this.#writes.some((point) => point.id === id);
  }

  networkChanged(): void {
    if (!this.online || !this.#showsNetwork) return;
    // The answer to a state that is in flight must not stand for the new one.
    if (this.#asked === NETWORK) this.endRequest();
    this.request(1 << NETWORK);
  }

  timeChanged(): void {
    if (!this.online) return;
    for (const command of [UTC_TIME, LOCAL_TIME])
      if (this.#timesWanted & (1 << command)) this.sendTime(command);
  }

  close(): void {
    this.#options.clock.cancel(this.#heartbeat);
    this.endRequest();
    this.online = false;
    this.silent = true;
    this.line.close();
  }

  private request(commands: number): void {
    this.#due |= commands;
    this.askNext();
  }

  private askNext(): void {
    if (this.#asked !== NONE) return;
    const due = this.#due | (this.#writes.length > 0 ? 1 << WRITE : 0);
    if (due === 0) return;
    const command = 31 - Math.clz32(due & -due);
    let data: ArrayLike<number> | undefined;
    if (command === NETWORK) data = [this.networkCode()];
    else if (command === WRITE) {
      const point = this.#writes.shift()!;
      this.#writtenId = point.id;
      data = encodeDataPoint(point);
    }
    this.#asked = command;
    let ms = command === HEARTBEAT ? HEARTBEAT_TIMEOUT_MS : TIMEOUT_MS;
    try {
      ms += this.line.send(command, data);
    } finally {
      this.#timeout = this.#options.clock.after(ms, () => this.onTimeout());
    }
  }

  private endRequest(): void {
    this.#options.clock.cancel(this.#timeout);
    this.#timeout = undefined;
    this.#asked = NONE;
  }

  private settle(command: number): void {
    if (command !== this.#asked) return;
    this.endRequest();
    this.#due &= ~(1 << command);
    this.#misses = 0;
  }

  private onTimeout(): void {
    const command = this.#asked;
    this.#timeout = undefined;
    this.#misses++;
    if (command === WRITE) {
      // It was lost or turned down, or changed nothing. The MCU knows which.
      this.#due |= 1 << QUERY;
      this.settle(command);
    } else if (command !== HEARTBEAT && this.#misses >= TRIES) this.settle(command);
    this.endRequest();
    try {
      if (command === HEARTBEAT) this.onMissedHeartbeat();
    } finally {
      this.askNext();
    }
  }

  private onMissedHeartbeat(): void {
    if (!this.silent && this.#misses >= (this.online ? HEARTBEAT_TRIES : FIRST_HEARTBEAT_TRIES)) {
      this.online = false;
      this.silent = true;
      this.#writes.length = 0;
      this.#host.onSilence(true);
    }
    if (!this.online && !this.#options.baud) this.line.open(this.line.baud === 9600 ? 115200 : 9600);
  }

  private onFrame(command: number, data: Uint8Array, version: number): void {
    const host = this.#host;
    const { line } = this;
    switch (command) {
      case HEARTBEAT:
        // An empty one is our own, come back through a short between the wires.
        if (data.length > 0) this.onHeartbeat(data[0] === 0, version);
        break;
      case PRODUCT:
        this.product = "";
        for (const byte of data.subarray(0, 96))
          if (byte >= 0x20 && byte < 0x7f) this.product += String.fromCharCode(byte);
        this.settle(command);
        break;
      case WORKING_MODE:
        this.#showsNetwork = data.length < 2;
        if (!this.#showsNetwork) {
          this.#due &= ~(1 << NETWORK);
          host.onNotice(`the MCU leaves the LED (pin ${data[0]}) and the button (pin ${data[1]}) to us`);
        }
        this.settle(command);
        break;
      case NETWORK:
        this.settle(command);
        break;
      case RESET:
      case RESET_TO_MODE:
        line.send(command);
        host.onResetRequest();
        break;
      case CONFIRMED_REPORT:
        line.send(CONFIRMATION, [1]);
        this.onReport(data);
        break;
      case REPORT:
        this.onReport(data);
        break;
      case LOCAL_TIME:
      case UTC_TIME:
        this.#timesWanted |= 1 << command;
        this.sendTime(command);
        break;
      case WIFI_TEST: {
        const dbm = host.signal();
        line.send(command, dbm === undefined ? [0, 0] : [1, Math.max(0, Math.min(100, 2 * (dbm + 100)))]);
        break;
      }
      case SIGNAL:
        line.send(command, [host.signal() ?? 0]);
        break;
      case GET_NETWORK:
        line.send(command, [this.networkCode()]);
        break;
      case EXTENDED:
        if (data[0] !== RESET_NOTICES && data[0] !== DATED_REPORT) break;
        line.send(command, [data[0], 0]);
        if (data[0] === DATED_REPORT) this.onReport(data.subarray(9));
    }
    this.askNext();
  }

  private onHeartbeat(restarted: boolean, version: number): void {
    const wasOnline = this.online;
    this.#version = version;
    this.settle(HEARTBEAT);
    // Nothing announces daylight saving.
    if (this.#timesWanted & (1 << LOCAL_TIME) && this.#toldOffset !== this.#host.timeOffset())
      this.sendTime(LOCAL_TIME);
    if (wasOnline && !restarted) return;
    this.#due |= HANDSHAKE;
    this.online = true;
    this.silent = false;
    if (wasOnline) this.#host.onNotice("the MCU has restarted");
    else this.#host.onSilence(false);
    this.timeChanged();
  }

  private onReport(data: Uint8Array): void {
    // Nothing marks the end of the answer to a query.
    this.settle(QUERY);
    const sound = readDataPoints(data, (point) => {
      if (point.id === this.#writtenId) this.settle(WRITE);
      this.#host.onDataPoint(point);
    });
    if (!sound) this.line.parser.damaged++;
  }

  /** Many MCUs blink, or never ask the time, until they hear 4: "cloud". Those before version 3 lack it. */
  private networkCode(): number {
    const state = this.#host.network();
    if (state === "up") return this.#version >= 3 ? 4 : 3;
    return state === "pairing" ? 1 : 2;
  }

  private sendTime(command: number): void {
    const ms = this.#host.time();
    const offset = command === LOCAL_TIME ? (this.#toldOffset = this.#host.timeOffset()) : 0;
    const data = new Uint8Array(8);
    if (ms !== undefined) {
      const date = new Date(ms + offset);
      data.set([1, date.getUTCFullYear() - 2000, date.getUTCMonth() + 1, date.getUTCDate()]);
      data.set([date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds(), date.getUTCDay() || 7], 4);
    }
    this.line.send(command, command === LOCAL_TIME ? data : data.subarray(0, 7));
  }
}
