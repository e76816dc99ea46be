import type { JsonObject } from "../../../modules/core/data/json.js";
import type { LayoutName } from "../../board/flash/layouts.js";

/** What the launcher tells the guest, as JSON in the environment variable WATTLET_GUEST. */
export interface GuestSetup {
  port: number;
  benchPort: number;
  /** A built-in profile's id, or a profile. */
  profile: unknown;
  settings: JsonObject;
  layout?: LayoutName;
  /** Prints the heap twice a second, in place of running the bench. */
  measureHeap?: boolean;
  /** Runs a soak on the virtual clock, and serves nothing. */
  soak?: { hours: number; seed: number };
}
