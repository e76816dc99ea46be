/** The running device, as its parts see it. */
import type { Route } from "../core/http/router.js";
import type { BaseServices, Services } from "../core/services.js";
import type { SpareUart } from "../core/streams/spare-uart.js";
import type { Identity } from "../core/system/identity.js";
import type { Installer } from "../core/update/installation.js";
import type { Connectivity } from "../network/connectivity.js";
import type { BondedService } from "../platform/ble.js";
import type { Infrared } from "../platform/io.js";
import type { BasePlatform, Platform } from "../platform/platform.js";
import type { ProfileChoice } from "../profiles/choice.js";
import type { Image } from "./image.js";

/** A relay, for the parts that guard or regulate it. */
export interface Switched {
  readonly index: number;
  readonly closed: boolean;
  readonly mayCloseByItself: boolean;
  guard: SwitchGuard | undefined;
  /** Set by its regulator while a retry has to wait. */
  resting?: boolean;
  /** `source` is the cause, for the activity. */
  set(closed: boolean, source: string): void;
  /** A trip leaves a countdown running, for the retry. This ends it. */
  cancelCountdown(): void;
  /** Shows its state again, which is unknown while its expander is away. */
  report(): void;
  /** Opens it for good, for a change of board. */
  release(): void;
}

export interface SwitchGuard {
  /** Why the relay may not close, if it may not. */
  checkClose(automatic: boolean): string | undefined;
  onCommand(closed: boolean): void;
}

/** One MQTT message. It is not retained. */
export interface Dispatch {
  /** Below the device's base topic. */
  readonly topic: string;
  /** Is called twice, and must give the same text both times. */
  readonly pieces: () => Generator<string, void>;
  readonly onAcknowledged: () => void;
}

/** Messages that their part keeps until the broker has them. It calls `mailbox.onChange` when there is a new one. */
export interface Feed {
  next(): Dispatch | undefined;
}

/** What a part sets for the parts after it, and for its own routes. A part may add members. */
export interface Shared {
  switches?: readonly Switched[];
  /** Called when a newly chosen profile has other relays. */
  onRewire?: () => void;
  /** This and `infrared` may be lent to a link's clients. */
  uart?: SpareUart;
  infrared?: Infrared;
  feed?: Feed;
  bleService?: BondedService;
}

/** What there is only once the network has started. */
interface Connected extends Connectivity {
  readonly updater: Installer;
}

export type Starting<D> = Omit<D, keyof Connected>;

/** What main and the recovery image both have. */
export interface BaseDevice extends BaseServices, Connected, Shared {
  readonly platform: BasePlatform;
  readonly identity: Pick<Identity, "id" | "mac">;
  readonly image: { readonly routes: readonly Route<never>[] };
  /** Nothing meters or regulates: in safe mode's second step, and in recovery. */
  readonly resting: boolean;
}

export interface Device extends BaseDevice, Services {
  readonly platform: Platform;
  readonly identity: Identity;
  readonly image: Image;
  readonly profiles: ProfileChoice;
  /** The owner's own code, for the part that runs it. */
  readonly extensions: readonly OwnCode[];
}

export type OwnCode = (api: never) => void;
