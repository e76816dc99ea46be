import type { Pin } from "../../../drivers/driver.js";
import { Led } from "../../../drivers/io/led.js";
import { frozen } from "../../core/data/frozen.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { TimerId } from "../../core/time/clock.js";
import type { BaseDevice, Starting } from "../../firmware/device.js";
import type { DigitalClass } from "../../platform/io.js";
import { GREEN, OFF, patternFor, RED, type Pattern } from "./patterns.js";

declare module "../../firmware/device.js" {
  interface Shared {
    /** Shows the status light's colour on the board's WS2812s. */
    paintPixels?: (red: boolean, green: boolean) => void;
  }
}

const LED = frozen({ id: "led", name: "Status light", kind: "switch", category: "config" });

type IndicatorWiring = Readonly<Record<"red" | "green" | "blue" | "single", Pin | undefined>>;

/** Shows the device's status on a red and a green LED, an RGB one, a single one, or pixels. */
export function startIndicator(
  services: Starting<BaseDevice>,
  Digital: DigitalClass,
  wiring: IndicatorWiring,
): void {
  const { clock, settings, status } = services;
  const [red, green, single] = [wiring.red, wiring.green, wiring.single, wiring.blue].map(
    // Blue is opened only to keep it dark.
    (pin) => pin && new Led(Digital, pin),
  );
  let enabled = true;
  let pattern: Pattern = OFF;
  let timer: TimerId | undefined;

  function show(step: number): void {
    const [colour, ms] = pattern[step]!;
    red?.write((colour & RED) !== 0);
    green?.write((colour & GREEN) !== 0);
    single?.write(colour !== 0);
    services.paintPixels?.((colour & RED) !== 0, (colour & GREEN) !== 0);
    timer = ms > 0 ? clock.after(ms, () => show((step + 1) % pattern.length)) : undefined;
  }

  function update(): void {
    const next = enabled ? patternFor(status.now, single !== undefined) : OFF;
    if (next === pattern) return;
    pattern = next;
    clock.cancel(timer);
    show(0);
  }

  addSettingEntity(services, LED, "indicator", "enabled");
  status.changes.subscribe(update);
  settings.follow("indicator", (values) => {
    enabled = values.enabled;
    update();
  });
}
