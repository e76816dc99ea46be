import type { Ble } from "./ble.js";
import type { BaseIo, Io } from "./io.js";
import type { BaseLan, Lan, Network, WiFi } from "./network.js";
import type { NoiseSuite } from "./noise.js";

export type Chip = "esp32" | "esp32c3";

export type TimerId = object;

export interface Timers {
  /** Milliseconds in a 32-bit counter that wraps. */
  ticks(): number;
  /** Calls once after `delay`, then every `repeat` unless that is 0. */
  set(callback: (timer: TimerId) => void, delay: number, repeat: number): TimerId;
  clear(timer: TimerId): void;
}

/** Calls `scan` every `ms` for good, so that it can read these pins. It must not throw. */
export type ScanPins = (pins: readonly number[], ms: number, scan: () => void) => void;

/**
 * Each write is atomic, provided that the value fits beside its old copy. ESP-IDF cleans up after one that does not
 * by the wrong chunk numbers, which can erase the old copy too. Keys have at most 15 characters.
 */
export interface KeyValueStore {
  read(key: string): ArrayBuffer | undefined;
  write(key: string, value: Uint8Array): void;
  delete(key: string): void;
  /** A store in RAM lacks these two. */
  freeBytes?(): number | undefined;
  lengthOf?(key: string): number | undefined;
}

/** NOR flash: an erase sets a block to 0xFF, a write only clears bits, and a power cut can tear either. */
export interface Flash {
  status(): { blocks: number; blockLength: number };
  read(byteLength: number, offset: number): ArrayBuffer;
  write(bytes: Uint8Array, offset: number): void;
  eraseBlock(block: number): void;
}

export type PartitionName = "journal" | "history";

export type DigestName = "MD5" | "SHA1" | "SHA256";

export interface Digest {
  write(bytes: Uint8Array): void;
  close(): ArrayBuffer;
}

/** An AES-128-GCM message. The tag may be cut to 12 bytes. With an empty one, nothing is checked. */
export type Sealed = Readonly<Record<"key" | "iv" | "additional" | "ciphertext" | "tag", Uint8Array>>;

export interface Crypto {
  /** Undefined if the tag does not fit. */
  openAesGcm(sealed: Sealed): Uint8Array | undefined;
  /** AES-128-CCM with no additional data. `sealed` ends in a tag of 4 bytes. Undefined if that does not fit. */
  openAesCcm(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Uint8Array | undefined;
  /** AES-128-ECB on whole blocks. Only an image with a part that asks for it has it. */
  aesEcb?(key: Uint8Array, blocks: Uint8Array, encrypt: boolean): Uint8Array;
  digest(name: DigestName): Digest;
  /**
   * ECDSA on P-256 with SHA-256. `key` is an uncompressed point, and `signature` is r and s, of 32 bytes each.
   * Throws if the point is not on the curve.
   */
  verify(key: Uint8Array, message: Uint8Array, signature: Uint8Array): boolean;
  /** Fit for keys once the radio is on. */
  random(byteLength: number): Uint8Array;
  readonly noise: NoiseSuite;
}

export type ResetReason = "power-on" | "brownout" | "reset pin" | "software" | "panic" | "watchdog" | "other";

export interface System {
  readonly chip: Chip;
  /** The station's address, as 12 lower-case hex digits. */
  readonly mac: string;
  readonly resetReason: ResetReason;
  /** Bytes of system heap, which the XS heap is not part of. */
  freeMemory(): number;
  restart(): void;
  /** Sets the chip's date, by which TLS judges certificates. */
  setTime(epochMs: number): void;
  /** `handler` runs just before XS restarts the chip for an uncaught exception or a full heap. */
  onAbort(handler: (reason: string) => void): void;
  print(line: string): void;
}

/** An image on its way into the spare slot. */
export interface ImageWriter {
  write(bytes: Uint8Array): void;
  /** Verifies the slot and makes it the one to boot. */
  complete(): void;
  close(): void;
}

export interface Update {
  slotBytes(slot: "running" | "spare"): number;
  /** Tells the two slots apart. */
  runningSlot(): number;
  /** The first bytes of the running image. */
  readRunning(byteLength: number): Uint8Array;
  open(): ImageWriter;
  /** Reads all of the spare slot's image, and checks its hash. */
  spareIsWhole(): boolean;
  /** Makes the image that is in the spare slot the one to boot, on trial. */
  selectSpare(): void;
  /** Whether the running image is new, so that the next reset starts the other slot unless it is confirmed. */
  onTrial(): boolean;
  confirm(): void;
}

/** What the recovery image has of the world. */
export interface BasePlatform {
  readonly io: BaseIo;
  readonly timers: Timers;
  readonly scanPins: ScanPins;
  readonly network: Pick<Network, "TCP" | "Listener">;
  readonly wifi: WiFi;
  readonly lan: BaseLan;
  readonly store: KeyValueStore;
  readonly update: Update;
  readonly crypto: Pick<Crypto, "digest" | "random" | "verify">;
  readonly system: System;
  /** The image's browser app: one HTML page, gzipped. On the chip it stays in flash. */
  readonly webApp: () => Uint8Array;
}

/** All that touches the world. */
export interface Platform extends BasePlatform {
  readonly io: Io;
  readonly network: Network;
  readonly ble: Ble;
  readonly lan: Lan;
  readonly openFlash: (name: PartitionName) => Flash;
  readonly crypto: Crypto;
}
