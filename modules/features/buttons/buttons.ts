import { Button } from "../../../drivers/io/button.js";
import type { InputPin } from "../../../drivers/io/input-pin.js";
import { frozen } from "../../core/data/frozen.js";
import { numbered } from "../../core/entities/description.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import type { BaseDevice, Starting } from "../../firmware/device.js";
import { switchByHand } from "../shared/by-hand.js";
import { Gestures, HOLD_SECONDS, PRESS_EVENTS } from "../shared/gestures.js";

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

/** Only the first button resets the device. */
export function startButtons(services: Starting<BaseDevice>, buttons: readonly ButtonProfile[]): void {
  const { clock, entities, lifecycle, settings, status } = services;
  const { Digital } = services.platform.io;
  const rescueUntil = lifecycle.warm ? -Infinity : clock.now() + RESCUE.withinMs;
  const all = buttons.map((wiring, index) => {
    const entity = entities.add(numbered(BUTTON, index));
    const holdSeconds = (taps: number): number =>
      index > 0 || (taps === RESCUE.taps && clock.now() < rescueUntil)
        ? HOLD_SECONDS
        : settings.get("button").locked
          ? 0
          : settings.get("button").resetHold;
    const gestures = new Gestures(clock, holdSeconds, (gesture) => {
      const { locked, toggle } = settings.get("button");
      if (!locked && (gesture === "single" ? toggle === "single" : gesture === "tap" && toggle === "instant"))
        switchByHand(services, "button", wiring.relay ?? index + 1);
      if (gesture === "tap" || gesture === "long") status.notePress(clock.now(), gesture === "long");
      if (gesture === "hold" && index === 0) factoryReset(services, true);
      else if (gesture !== "tap") entity.report(gesture === "hold" ? "long" : gesture);
    });
    if (!wiring.expander)
      new Button({ Digital, clock, wiring, onChange: (pressed) => gestures.change(pressed) });
    status.hasButton = true;
    return gestures;
  });
  services.watchButtons?.(services, buttons, all);
}
