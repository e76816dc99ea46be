import { frozen } from "../../../../modules/core/data/frozen.js";
import type { FanProfile } from "../../../../modules/features/fans/profile.js";
import type { Board } from "../../board.js";
import type { Emulator } from "../../emulator.js";
import type { Mains } from "../../mains.js";
import { Expander, receiveInfrared, wireSwitches } from "./maxxfan-inputs.js";
import { Maxxfan } from "./maxxfan.js";
import type { FanMotor } from "../shared/fan-motor.js";
import { PwmMotor } from "./pwm-motor.js";
import { TappedMotor } from "./tapped-motor.js";

function emulateFan(board: Board, mains: Mains, wiring: FanProfile): FanMotor {
  if (wiring.driver === "pwm") return new PwmMotor(board, wiring);
  if (wiring.driver === "taps") return new TappedMotor(board, wiring.taps);
  const fan = new Maxxfan(board.clock, mains);
  if (wiring.driver === "maxxfan-expander")
    board.i2c.push({ ...wiring, target: new Expander(fan, wiring.port - 1) });
  else if (wiring.driver === "maxxfan-infrared")
    board.infrared = { pin: wiring.pin, receive: (timings, hz) => receiveInfrared(fan, timings, hz) };
  else {
    const {
      powerPin: power,
      fasterPin: faster,
      slowerPin: slower,
      directionPin: direction,
      autoPin: auto,
    } = wiring;
    wireSwitches(fan, board.pins, { power, faster, slower, direction, auto }, wiring.inverted);
  }
  return fan;
}

export default frozen<Emulator>({
  attach(board, mains) {
    if (board.profile.fan) board.fan = emulateFan(board, mains, board.profile.fan);
  },
});
