import type { FanDriver, FanOptions } from "../../../drivers/fans/fan.js";
import { KeypadFan } from "../../../drivers/fans/keypad-fan.js";
import { ExpanderKeys, SwitchKeys } from "../../../drivers/fans/keys.js";
import { InfraredMaxxfan } from "../../../drivers/fans/maxxfan-infrared.js";
import { PwmFan } from "../../../drivers/fans/pwm-fan.js";
import { TappedFan } from "../../../drivers/fans/tapped-fan.js";
import type { Services } from "../../core/services.js";
import type { Io } from "../../platform/io.js";
import type { FanProfile } from "../../profiles/schema.js";
import { CurrentWatch } from "./current-watch.js";
import { Fan } from "../shared/fan.js";

function openDriver(options: FanOptions<FanProfile>): FanDriver {
  const { io, wiring } = options;
  switch (wiring.driver) {
    case "maxxfan-keys":
      return new KeypadFan(options, new SwitchKeys(io, wiring));
    case "maxxfan-expander":
      return new KeypadFan(options, new ExpanderKeys(io, wiring));
    case "maxxfan-infrared":
      return new InfraredMaxxfan({ ...options, wiring });
    case "pwm":
      return new PwmFan({ ...options, wiring });
    case "taps":
      return new TappedFan({ ...options, wiring });
  }
}

export function startFan(services: Services, io: Io, wiring: FanProfile): Fan {
  return new Fan(services, (options) => openDriver({ ...options, io, wiring }));
}

/** After the meter has started. */
export function watchFanCurrent(services: Services, fan: Fan): void {
  const { tracking } = fan.driver;
  if (tracking && services.entities.find("current")) new CurrentWatch(services, fan, tracking);
}
