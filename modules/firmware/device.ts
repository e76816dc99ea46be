import type { History } from "../features/shared/history/history.js";
import type { Identity } from "../core/system/identity.js";
import type { Services } from "../core/services.js";
import type { SpareUart } from "../core/streams/spare-uart.js";
import type { Installer } from "../core/update/installation.js";
import type { Connectivity } from "../network/connectivity.js";
import type { Infrared } from "../platform/io.js";
import type { BasePlatform, Platform } from "../platform/platform.js";
import type { ProfileChoice } from "../profiles/choice.js";

/** What a link reaches of the board directly, beside the entities. */
export interface Hardware {
  /** This and `infrared` may be lent to a link's clients. */
  readonly uart: SpareUart | undefined;
  readonly infrared: Infrared | undefined;
  readonly history: History | undefined;
  /** `report` is the JSON of its last frame, in pieces. */
  readonly utilityMeter: { report(): Generator<string, void> } | undefined;
  /** `report` is the JSON of an MCU's state and its unmapped data points, in pieces. */
  readonly dataPoints: { report(): Generator<string, void> } | undefined;
}

/** What main and the recovery image both have. */
export interface BaseDevice extends Services, Connectivity {
  readonly platform: BasePlatform;
  readonly identity: Pick<Identity, "id" | "mac">;
  readonly updater: Installer;
}

/** The running device, as the links that can set it up see it. */
export interface Device extends BaseDevice, Hardware {
  readonly platform: Platform;
  readonly identity: Identity;
  readonly profiles: ProfileChoice;
}
