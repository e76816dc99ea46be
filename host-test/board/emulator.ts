import type { Route } from "../../modules/core/http/router.js";
import type { Attachment, Board } from "./board.js";
import type { Scene } from "./control.js";

export interface Post {
  readonly path: string;
  readonly body: object;
}

/** What a part of the firmware has on the virtual board, declared in the `emulator.ts` of its folder in parts/. */
export interface Emulator extends Attachment {
  readonly routes?: readonly Route<Scene>[];
  /** Its keys of `GET /bench`. */
  readonly truth?: (board: Board) => object;
  /** What soak runs and benchmarks post to the device first, so that the part has work to do. */
  readonly workload?: readonly Post[];
}
