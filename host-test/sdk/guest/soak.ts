/** The soak on the SDK's own XS, preloaded and stripped, which can leak where xsnap does not. */
import type { Crypto } from "../../../modules/platform/platform.js";
import { Rig } from "../../board/rig.js";
import { Soak } from "../../board/soak.js";
import { heapBytes } from "./heap.js";
import { print } from "./native.js";
import type { GuestSetup } from "./setup.js";

/** A frame on the wire is in the heap too, and a telegram is about 1 KB. */
function heapBetweenFrames(rig: Rig): number {
  while (rig.device.board.lines.some(({ idle }) => !idle)) rig.advance(10);
  return heapBytes();
}

/** Runs three times `hours`, the first with restarts, and prints what the heap gained in the last. */
export function runSoak(
  crypto: Crypto,
  profile: unknown,
  { hours, seed }: NonNullable<GuestSetup["soak"]>,
): void {
  try {
    const rig = new Rig({ crypto, profile });
    rig.device.powerOn();
    const soak = new Soak(rig, seed);
    soak.run(hours, true);
    soak.run(hours, false);
    const before = heapBetweenFrames(rig);
    soak.run(hours, false);
    print(`gained ${heapBetweenFrames(rig) - before}`);
  } catch (error) {
    print(`failed ${String(error)}`);
  }
}
