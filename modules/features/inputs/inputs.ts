import { SwitchScanner, type SwitchListener } from "../../../drivers/io/switch-scanner.js";
import { frozen } from "../../core/data/frozen.js";
import { numbered, numberedId } from "../../core/entities/description.js";
import type { BaseDevice, Starting } from "../../firmware/device.js";
import { moveByHand, switchByHand } from "../shared/by-hand.js";
import { Gestures, PRESS_EVENTS } from "../shared/gestures.js";
import { watchExpanders } from "./expander-inputs.js";
import type { InputProfile } from "./profile.js";
import { relayOf } from "./relay-of.js";
import { INPUT_SECTIONS } from "./settings.js";

const INPUT = frozen({ id: "input", name: "Input", kind: "binary_sensor" });
const PRESS = frozen({
  id: "input_press",
  name: "Input press",
  kind: "event",
  deviceClass: "button",
  options: PRESS_EVENTS,
});

/** A long press is told while it lasts. */
const longSeconds = (): number => 1;

/** A board's wall switches and contacts. */
export class Inputs implements SwitchListener {
  readonly #device: Starting<BaseDevice>;
  readonly #inputs: readonly InputProfile[];
  /** Where their entities begin among all. */
  readonly #first: number;
  /** Each is made at its first press. */
  readonly #gestures: (Gestures | undefined)[] = [];

  constructor(device: Starting<BaseDevice>, inputs: readonly InputProfile[]) {
    const { clock, entities, platform, settings } = device;
    this.#device = device;
    this.#inputs = inputs;
    this.#first = entities.all.length;
    inputs.forEach(({ mode, deviceClass }, index) => {
      if (mode) (settings.presets ??= {})[INPUT_SECTIONS[index]!] = { mode };
      entities.add(numbered(deviceClass ? { ...INPUT, deviceClass } : INPUT, index));
    });
    this.addPresses();
    settings.changes.subscribe(() => entities.declare("inputs", () => this.addPresses()));
    new SwitchScanner(platform.io.Digital, platform.scanPins, clock, inputs, this);
    watchExpanders(device, inputs, this);
  }

  onSwitch(index: number, on: boolean | null): void {
    const device = this.#device;
    const entity = device.entities.all[this.#first + index]!;
    if (on === null || entity.value === null) {
      this.#gestures[index]?.forget();
      return entity.learn(on);
    }
    const mode = this.modeOf(index);
    if (mode !== "detached" && (on || mode !== "button")) {
      const relay = relayOf(this.#inputs, index);
      const paired = this.#inputs.some((_, other) => relayOf(this.#inputs, other) === 2);
      if (!(paired && moveByHand(device, "input", relay, mode === "button" ? undefined : on)))
        switchByHand(device, "input", relay, mode === "follow" ? on : undefined);
    }
    entity.report(on);
    if (!this.hasPresses(index)) return this.#gestures[index]?.forget();
    (this.#gestures[index] ??= new Gestures(device.clock, longSeconds, (gesture) => {
      if (gesture !== "tap")
        device.entities.find(numberedId(PRESS.id, index))?.report(gesture === "hold" ? "long" : gesture);
    })).change(on);
  }

  private modeOf(index: number): string {
    return this.#device.settings.get(INPUT_SECTIONS[index]!).mode;
  }

  private hasPresses(index: number): boolean {
    const mode = this.modeOf(index);
    return mode === "button" || (mode === "detached" && !this.#inputs[index]!.deviceClass);
  }

  private addPresses(): void {
    const { entities } = this.#device;
    this.#inputs.forEach((_, index) => {
      if (!this.hasPresses(index) || entities.find(numberedId(PRESS.id, index))) return;
      entities.add(numbered(PRESS, index));
    });
  }
}
