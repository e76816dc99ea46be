import type { BaseDevice, Device } from "../../../firmware/device.js";
import type { LiveHub } from "../../api/live.js";
import type { Route } from "../../../core/http/router.js";

/** For the routes that the recovery image has too. */
export interface BaseContext {
  readonly device: BaseDevice;
}

export interface Context {
  readonly device: Device;
  readonly live: LiveHub;
}

export type BaseRoutes = readonly Route<BaseContext>[];
export type Routes = readonly Route<Context>[];
