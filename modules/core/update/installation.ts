import type { BasePlatform, ImageWriter } from "../../platform/platform.js";
import { concat } from "../data/bytes.js";
import { messageOf, Refusal } from "../data/errors.js";
import type { BaseServices } from "../services.js";
import { ImageCheck } from "./image-check.js";
import { IMAGE_HEAD_BYTES, kindOf, type ImageKind } from "./image-head.js";

/** `resend`: the file is good, and the recovery image, which is about to start, needs it once more. */
export type Outcome = "installed" | "resend";

/** Where the bytes of an upload go. */
export interface Installation {
  write(bytes: Uint8Array): void;
  /** Restarts. */
  finish(): Outcome;
  abort(): void;
}

export interface Installer {
  /** Whether someone has allowed an update, on a device with no password. */
  readonly invited: boolean;
  begin(length: number): Installation;
}

export function checkRoom(length: number, slotBytes: number, advice = ""): void {
  if (length > slotBytes) throw new Refusal(`image: larger than the slot's ${slotBytes} bytes${advice}`, 413);
}

/** Passes an upload on to what `open` gives, but not before its head has passed, nor to its end if it is damaged. */
export function checkUpload(
  { log, status }: BaseServices,
  { crypto, system }: BasePlatform,
  length: number,
  open: (kind: ImageKind) => Installation,
): Installation {
  if (status.now.updating) throw new Refusal("update: another one is under way", 409);
  const check = new ImageCheck(system.chip, length, crypto);
  let target: Installation | undefined;
  let head: Uint8Array = new Uint8Array(0);
  status.set("updating", true);
  return {
    write(bytes): void {
      check.write(bytes);
      if (target) return target.write(bytes);
      head = concat(head, bytes);
      if (head.length >= IMAGE_HEAD_BYTES) (target = open(kindOf(head))).write(head);
    },
    finish(): Outcome {
      check.finish();
      return target!.finish();
    },
    abort(): void {
      log.warn("update", "abandoned");
      status.set("updating", false);
      target?.abort();
    },
  };
}

/** Has the chip verify the slot, and restarts into it. */
export function switchTo(writer: ImageWriter, { lifecycle, status }: BaseServices): Outcome {
  try {
    writer.complete();
  } catch (error) {
    throw new Refusal(`image: the chip does not accept it (${messageOf(error)})`);
  }
  status.milestones.emit("updated");
  lifecycle.restart("updated");
  return "installed";
}
