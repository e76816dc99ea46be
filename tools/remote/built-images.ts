/** Reads application images, and checks them as a device would. */
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../../modules/core/data/errors.js";
import { ImageCheck } from "../../modules/core/update/image-check.js";
import { kindOf, type ImageKind } from "../../modules/core/update/image-head.js";
import type { Chip } from "../../modules/platform/platform.js";
import { CHIPS, imageName } from "../images.js";
import { sha256Digest } from "../signing.js";
import { readUserFile, userPath } from "../user-files.js";

export type Firmware = "wattlet" | "tasmota" | "safeboot" | "esphome";

export interface ImageFile {
  readonly path: string;
  readonly bytes: Buffer;
}

export interface BuiltImage extends ImageFile {
  readonly kind: ImageKind;
}

/** The version and the project's name, in esp_app_desc_t. */
const NAMES = { from: 48, to: 112 };
const SAFEBOOT_SLOT_BYTES = 832 * 1024;

/** Refuses a file that is not a whole application for this chip. */
export function readImage(path: string, chip: Chip): ImageFile {
  const bytes = Buffer.from(readUserFile(path));
  try {
    const check = new ImageCheck(chip, bytes.length, { digest: sha256Digest });
    check.write(bytes);
    check.finish();
    kindOf(bytes);
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.message.replace(/^image/, () => path)) : error;
  }
  return { path, bytes };
}

/** The peers' builds often leave the description to their toolchain, so their texts decide where it says nothing. */
export function firmwareOf(bytes: Buffer): Firmware | undefined {
  const names = bytes.toString("latin1", NAMES.from, NAMES.to).toLowerCase();
  if (names.includes("xs_esp32")) return "wattlet";
  const named = (["wattlet", "safeboot"] as const).find((name) => names.includes(name));
  if (named) return named;
  // An ESPHome project may have any name, "tasmota-plug" too.
  if (bytes.includes("esphome.io") || bytes.includes("ESPHome version")) return "esphome";
  if (names.includes("tasmota") || bytes.includes("Tasmota"))
    return bytes.length <= SAFEBOOT_SLOT_BYTES && bytes.includes("safeboot") ? "safeboot" : "tasmota";
  return /esphome/i.test(bytes.toString("latin1")) ? "esphome" : undefined;
}

export function checkImagesExist(place: string): void {
  if (!existsSync(userPath(place)))
    throw new Refusal(`there is no ${place}. Run wattlet build, or name the build folder with --images.`);
}

export function chipsBuiltIn(folder: string): Chip[] {
  return CHIPS.filter((chip) => existsSync(userPath(join(folder, imageName(chip, "ota")))));
}

/** `place` is a build folder, or one file. With no `wanted`, a folder gives the firmware, and a file what it is. */
export function readBuiltImage(place: string, chip: Chip, wanted?: ImageKind): BuiltImage {
  checkImagesExist(place);
  const inFolder = statSync(userPath(place)).isDirectory();
  if (!inFolder && wanted)
    throw new Refusal(`--images: ${place} is one file, and this needs the build folder.`);
  const path = inFolder ? join(place, imageName(chip, wanted === "recovery" ? wanted : "ota")) : place;
  if (!existsSync(userPath(path)))
    throw new Refusal(
      `there is no ${path}. Run: wattlet build --chip ${chip}${wanted ? " --layout recovery" : ""}`,
    );
  const { bytes } = readImage(path, chip);
  const kind = kindOf(bytes);
  if ((firmwareOf(bytes) ?? "wattlet") !== "wattlet")
    throw new Refusal(`${path} is not Wattlet. To go to Tasmota or ESPHome, use wattlet uninstall.`);
  if (inFolder && kind !== (wanted ?? "main"))
    throw new Refusal(`${path} holds the ${kind} image, which its name does not say. Build it again.`);
  return { path, bytes, kind };
}
