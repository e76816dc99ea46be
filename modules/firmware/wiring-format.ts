/** The little that the recovery image knows of the board. It may be older than main, and so reads no profile. */
import { frozen } from "../core/data/frozen.js";

export const WIRING = frozen({ key: "wiring", version: 1 });

interface Output {
  readonly pin: number;
  readonly inverted: boolean;
}

interface Contact extends Output {
  readonly offPin: number | undefined;
  readonly pulseMs: number;
}

export interface Wiring {
  readonly relays: readonly Contact[];
  /** The first relay is a thermostat's. */
  readonly regulated: boolean;
  /** Trips count on this board. */
  readonly guarded: boolean;
  /** A cover's and a fan's outputs. A pin that floats may run a motor. */
  readonly motors: readonly Output[];
  readonly buttons: readonly (Output & { readonly pull: boolean; readonly relay: number | undefined })[];
  readonly indicator: Readonly<Record<"red" | "green" | "blue" | "single", Output | undefined>> | undefined;
}
