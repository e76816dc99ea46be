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

/** Prints what the heap gained, or why the soak failed. */
export function runSoak(
  crypto: Crypto,
  profile: unknown,
  { hours, seed }: NonNullable<GuestSetup["soak"]>,
): void {
  try {
    const rig = new Rig({ crypto, profile });
    rig.device.powerOn();
    print(`gained ${new Soak(rig, seed).gainInLastThird(hours, () => heapBetweenFrames(rig))}`);
  } catch (error) {
    print(`failed ${String(error)}`);
  }
}
