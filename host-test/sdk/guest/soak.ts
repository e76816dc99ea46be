/** The soak on the SDK's own XS, preloaded and stripped, which can leak where xsnap does not. */
import { decodeText, encodeText } from "../../../modules/core/data/text.js";
import type { Crypto } from "../../../modules/platform/platform.js";
import { Rig } from "../../board/rig.js";
import { Soak } from "../../board/soak.js";
import { heapBytes } from "./heap.js";
import { print, readRecord, writeRecord } from "./native.js";
import type { GuestSetup } from "./setup.js";

/** Without the virtual store, which fills for days, and with no frame on the wire: a telegram is about 1 KB. */
function heapBetweenFrames(rig: Rig): number {
  const { volumes } = rig.device.storage;
  while (rig.device.board.lines.some(({ idle }) => !idle)) rig.advance(10);
  writeRecord("store", encodeText(volumes.takeOut()));
  // Some dead slots outlast one collection.
  heapBytes();
  const bytes = heapBytes();
  volumes.putBack(decodeText(readRecord("store")!));
  return bytes;
}

/** The least of three moments: a rule's request that is under way holds 4 KB, for up to 15 s. */
function restingHeap(rig: Rig): number {
  let least = Infinity;
  for (let moment = 0; moment < 3; moment++) {
    if (moment > 0) rig.advance(15_000);
    least = Math.min(least, heapBetweenFrames(rig));
  }
  return least;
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
    print(`gained ${new Soak(rig, seed).gainInLastThird(hours, () => restingHeap(rig))}`);
  } catch (error) {
    print(`failed ${String(error)}`);
  }
}
