import { frozen } from "../../../../modules/core/data/frozen.js";
import type { Emulator } from "../../emulator.js";
import { UtilityMeterEmulator } from "./meter.js";

export default frozen<Emulator>({
  attach(board, mains) {
    if (board.profile.utility) board.meter = new UtilityMeterEmulator(board, mains, board.profile.utility);
  },
});
