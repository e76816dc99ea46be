import { frozen } from "../../core/data/frozen.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";

const INTERVAL_MS = 10_000;

const DIAGNOSTIC = frozen({ kind: "sensor", category: "diagnostic" });
/** These change all day, and would fill the recorder of everyone who never looks at them. */
const GAUGE = frozen({ ...DIAGNOSTIC, disabledByDefault: true });
const SIGNAL = frozen({
  ...GAUGE,
  id: "signal",
  name: "Wi-Fi signal",
  deviceClass: "signal_strength",
  stateClass: "measurement",
  unit: "dBm",
  displayDecimals: 0,
  threshold: 5,
});
const UPTIME = frozen({
  ...GAUGE,
  id: "uptime",
  name: "Uptime",
  deviceClass: "duration",
  unit: "s",
  displayDecimals: 0,
  threshold: 3600,
});
const FREE_MEMORY = frozen({
  ...GAUGE,
  id: "free_memory",
  name: "Free memory",
  deviceClass: "data_size",
  stateClass: "measurement",
  unit: "B",
  displayDecimals: 0,
  threshold: 16384,
});
const RESET_REASON = frozen({ ...DIAGNOSTIC, id: "reset_reason", name: "Reset reason" });
const FAULT = frozen({
  id: "fault",
  name: "Fault",
  kind: "binary_sensor",
  category: "diagnostic",
  deviceClass: "problem",
});
const SAFE_MODE = frozen({ ...FAULT, id: "safe_mode", name: "Safe mode", disabledByDefault: true });
const RESTART = frozen({
  id: "restart",
  name: "Restart",
  kind: "button",
  category: "config",
  deviceClass: "restart",
});

class Diagnostics implements Control {
  readonly #device: Starting<Device>;
  readonly #fault: Entity;
  readonly #signal: Entity;
  readonly #uptime: Entity;
  readonly #freeMemory: Entity;

  constructor(device: Starting<Device>) {
    const { clock, entities, lifecycle, status } = device;
    this.#device = device;
    this.#fault = entities.add(FAULT);
    this.#signal = entities.add(SIGNAL);
    this.#uptime = entities.add(UPTIME);
    this.#freeMemory = entities.add(FREE_MEMORY);
    entities.add(RESET_REASON, lifecycle.reason);
    entities.add(SAFE_MODE, lifecycle.safeMode);
    entities.add(RESTART, null, this);
    this.measure();
    status.changes.subscribe(this.measure, this);
    clock.every(INTERVAL_MS, this.measure, this);
  }

  /** The restart button. */
  set(): void {
    this.#device.lifecycle.restart("asked to", this.#device.entities.source);
  }

  private measure(): void {
    const { clock, platform, status } = this.#device;
    this.#fault.report(status.now.faults.length > 0);
    this.#signal.report(status.now.wifi === "up" ? (platform.wifi.signal() ?? null) : null);
    this.#uptime.report(Math.floor(clock.now() / 1000));
    this.#freeMemory.report(platform.system.freeMemory());
  }
}

export default frozen<Part>({
  name: "diagnostics",
  kind: "feature",
  safeMode: 2,
  start: (device) => void new Diagnostics(device),
});
