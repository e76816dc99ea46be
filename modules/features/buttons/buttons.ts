import { Button } from "../../../drivers/io/button.js";
import type { InputPin } from "../../../drivers/io/input-pin.js";
import { frozen } from "../../core/data/frozen.js";
import { numbered } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import type { BaseDevice, Starting } from "../../firmware/device.js";
import { switchByHand } from "../shared/by-hand.js";
import {
  Gestures,
  HOLD_SECONDS,
  PRESS_EVENTS,
  type Gesture,
  type GestureListener,
} from "../shared/gestures.js";

declare module "../../firmware/device.js" {
  interface Shared {
    /** Reads those that are on an expander. The part `inputs` lends it, which keeps it out of the recovery image. */
    watchButtons?: (
      device: Starting<BaseDevice>,
      buttons: readonly InputPin[],
      gestures: readonly Gestures[],
    ) => void;
  }
}

const BUTTON = frozen({
  id: "button",
  name: "Button",
  kind: "event",
  deviceClass: "button",
  options: PRESS_EVENTS,
});

/**
 * The way back in when the hold is turned off or locked. It takes both the mains and a rhythm, so neither an outage
 * nor something that leans on the button sets it off, and nothing is stored for it.
 */
const RESCUE = frozen({ taps: 5, withinMs: 60_000 });

interface ButtonProfile extends InputPin {
  /** The relay that it switches, from 1; 0 for none. By default, the one with the button's own number. */
  readonly relay: number | undefined;
}

/** What one button's gestures do. Only the first button resets the device. */
class ButtonActions implements GestureListener {
  readonly #device: Starting<BaseDevice>;
  readonly #index: number;
  readonly #relay: number;
  readonly #entity: Entity;
  readonly #rescueUntil: number;

  constructor(device: Starting<BaseDevice>, index: number, relay = index + 1) {
    this.#device = device;
    this.#index = index;
    this.#relay = relay;
    this.#entity = device.entities.add(numbered(BUTTON, index));
    this.#rescueUntil = device.lifecycle.warm ? -Infinity : device.clock.now() + RESCUE.withinMs;
  }

  holdSeconds(taps: number): number {
    const { clock, settings } = this.#device;
    if (this.#index > 0 || (taps === RESCUE.taps && clock.now() < this.#rescueUntil)) return HOLD_SECONDS;
    const { locked, resetHold } = settings.get("button");
    return locked ? 0 : resetHold;
  }

  onGesture(gesture: Gesture): void {
    const device = this.#device;
    const { locked, toggle } = device.settings.get("button");
    if (!locked && (gesture === "single" ? toggle === "single" : gesture === "tap" && toggle === "instant"))
      switchByHand(device, "button", this.#relay);
    if (gesture === "tap" || gesture === "long")
      device.status.notePress(device.clock.now(), gesture === "long");
    if (gesture === "hold" && this.#index === 0) factoryReset(device, true);
    else if (gesture !== "tap") this.#entity.report(gesture === "hold" ? "long" : gesture);
  }
}

export function startButtons(services: Starting<BaseDevice>, buttons: readonly ButtonProfile[]): void {
  const { clock, status } = services;
  const { Digital } = services.platform.io;
  const all = buttons.map((wiring, index) => {
    const gestures = new Gestures(clock, new ButtonActions(services, index, wiring.relay));
    if (!wiring.expander)
      new Button({ Digital, clock, wiring, onChange: (pressed) => gestures.change(pressed) });
    status.hasButton = true;
    return gestures;
  });
  services.watchButtons?.(services, buttons, all);
}
