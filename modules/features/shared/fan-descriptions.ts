/** The ids are those of the fan controller whose REST and WebSocket dialect Wattlet speaks. */
import { frozen } from "../../core/data/frozen.js";

export const FAN = frozen({ id: "active", name: "Fan", kind: "fan" });
export const SPEED = frozen({ id: "speed", name: "Speed", kind: "number", partOf: FAN.id, min: 1, step: 1 });
/** The speed, with 0 for off: what a slider or Home Assistant's percentage sets. */
export const LEVEL = frozen({ ...SPEED, id: "level", name: "Level", min: 0 });
export const DIRECTION = frozen({
  ...SPEED,
  id: "direction",
  name: "Direction",
  min: 0,
  max: 1,
  words: ["forward", "reverse"],
});
export const AUTO = frozen({
  id: "auto_hold",
  name: "Auto temperature",
  kind: "switch",
  partOf: FAN.id,
  words: ["manual", "auto"],
});
export const OSCILLATION = frozen({ id: "oscillation", name: "Oscillation", kind: "switch", partOf: FAN.id });
export const CELSIUS = frozen({
  id: "auto_temperature",
  name: "Hold temperature",
  kind: "number",
  deviceClass: "temperature",
  unit: "°C",
  min: -2,
  max: 37,
  step: 1,
});
export const LID = frozen({ id: "openclose", name: "Open or close the lid", kind: "button" });
export const RPM = frozen({
  id: "rpm",
  name: "Rotation",
  kind: "sensor",
  stateClass: "measurement",
  unit: "rpm",
  decimals: 0,
  threshold: 20,
});
export const CALIBRATE = frozen({ id: "calibrate", name: "Calibrate", kind: "button", category: "config" });
export const HAS_CALIBRATION = frozen({
  id: "has_calibration",
  name: "Calibrated",
  kind: "binary_sensor",
  category: "diagnostic",
});
export const IS_CALIBRATING = frozen({ ...HAS_CALIBRATION, id: "is_calibrating", name: "Calibrating" });
