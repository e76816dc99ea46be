import type { Pin } from "../../../drivers/driver.js";
import { Led } from "../../../drivers/io/led.js";
import { frozen } from "../../core/data/frozen.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { TimerId } from "../../core/time/clock.js";
import type { BaseDevice, Starting } from "../../firmware/device.js";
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
export class Indicator {
  readonly #device: Starting<BaseDevice>;
  /** What is declared takes no heap unless it is set. */
  declare private readonly red?: Led;
  declare private readonly green?: Led;
  declare private readonly single?: Led;
  #enabled = true;
  #pattern: Pattern = OFF;
  #step = 0;
  #timer: TimerId | undefined;

  constructor(device: Starting<BaseDevice>, { red, green, single, blue }: IndicatorWiring) {
    const { Digital } = device.platform.io;
    this.#device = device;
    if (red) this.red = new Led(Digital, red);
    if (green) this.green = new Led(Digital, green);
    if (single) this.single = new Led(Digital, single);
    // Only to keep it dark.
    if (blue) new Led(Digital, blue);
    addSettingEntity(device, LED, "indicator", "enabled");
    device.status.changes.subscribe(this.update, this);
    device.settings.follow("indicator", this.onSettings, this);
  }

  private onSettings({ enabled }: { enabled: boolean }): void {
    this.#enabled = enabled;
    this.update();
  }

  private update(): void {
    const { clock, status } = this.#device;
    const next = this.#enabled ? patternFor(status.now, this.single !== undefined) : OFF;
    if (next === this.#pattern) return;
    this.#pattern = next;
    this.#step = 0;
    clock.cancel(this.#timer);
    this.showStep();
  }

  private showStep(): void {
    const [colour, ms] = this.#pattern[this.#step++ % this.#pattern.length]!;
    this.red?.write((colour & RED) !== 0);
    this.green?.write((colour & GREEN) !== 0);
    this.single?.write(colour !== 0);
    this.#device.paintPixels?.((colour & RED) !== 0, (colour & GREEN) !== 0);
    this.#timer = ms > 0 ? this.#device.clock.after(ms, this.showStep, this) : undefined;
  }
}
