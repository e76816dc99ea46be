import { Refusal } from "../../../../modules/core/data/errors.js";
import { frozen } from "../../../../modules/core/data/frozen.js";
import { control, FLAG } from "../../control.js";
import type { Emulator } from "../../emulator.js";
import { numberPoint } from "./mcu.js";
import { TuyaProduct } from "./product.js";

declare module "../../board.js" {
  interface Board {
    tuya?: TuyaProduct;
  }
}

export default frozen<Emulator>({
  attach(board, mains) {
    if (!board.profile.tuya) return;
    board.tuya = new TuyaProduct(board.clock, mains, board.profile.tuya);
    board.lines.push(board.tuya.mcu.line);
    board.fan ??= board.tuya.fan;
  },
  losePower: ({ tuya }) => tuya?.losePower(),
  giveWay: ({ tuya }, next) => tuya?.giveWayTo(next.tuya),
  truth: ({ tuya }) => ({ mcu: tuya?.truth }),
  routes: [
    control(
      "/bench/mcu",
      {
        silent: FLAG,
        restart: FLAG,
        pair: FLAG,
        baud: { type: "choice", options: ["9600", "115200"], optional: true },
        dp: { type: "number", min: 1, max: 255, integer: true, optional: true },
        type: { type: "choice", options: ["bool", "value", "enum", "bitmap"], optional: true },
        value: { type: "number", min: -(2 ** 31), max: 2 ** 32 - 1, integer: true, default: 0 },
      },
      ({ device: { board } }, { silent, restart, pair, baud, dp, type, value }) => {
        const mcu = board.tuya?.mcu;
        if (!mcu) throw new Refusal("mcu: this board has none", 409);
        mcu.silent = silent ?? mcu.silent;
        if (baud) mcu.line.format = { baud: Number(baud) };
        if (dp) mcu.change(dp, numberPoint(type ?? mcu.points.get(dp)?.type ?? "value", value));
        if (pair) mcu.send(4);
        if (restart) mcu.restart();
      },
    ),
  ],
});
