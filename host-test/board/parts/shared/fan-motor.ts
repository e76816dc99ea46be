/** The fan of a board, whichever part drives it. */
import { Refusal } from "../../../../modules/core/data/errors.js";
import { frozen } from "../../../../modules/core/data/frozen.js";
import { control, FLAG } from "../../control.js";
import type { Emulator } from "../../emulator.js";

export interface FanTruth {
  running: boolean;
  speed: number;
  reverse?: boolean;
  auto?: boolean;
  lidOpen?: boolean;
  /** Two taps of the winding were connected at once, or with no pause between. */
  shorted?: boolean;
}

/** An emulated fan. */
export interface FanMotor {
  readonly truth: FanTruth;
  /** Someone at the fan's own panel, where it has one. */
  usePanel?(change: Partial<FanTruth>): void;
  losePower?(): void;
}

declare module "../../board.js" {
  interface Board {
    fan?: FanMotor;
  }
}

export default frozen<Emulator>({
  losePower: ({ fan }) => fan?.losePower?.(),
  truth: ({ fan }) => ({ fan: fan?.truth }),
  routes: [
    control(
      "/bench/fan",
      {
        running: FLAG,
        speed: { type: "number", min: 1, max: 10, integer: true, optional: true },
        reverse: FLAG,
        auto: FLAG,
      },
      ({ device: { board } }, change) => {
        if (!board.fan?.usePanel) throw new Refusal("fan: this board has none with a panel", 409);
        board.fan.usePanel(change);
      },
    ),
  ],
});
