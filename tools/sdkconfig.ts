/** ESP-IDF's options for one image. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { VERSION } from "../modules/core/system/version.js";
import { RECOVERY_MARK } from "../modules/core/update/image-head.js";
import { needsOf } from "./parts.js";
import { TARGETS } from "./project.js";
import type { Recipe } from "./sdk-inputs.js";

function linesOf(file: string): string[] {
  return readFileSync(join(TARGETS, file), "utf8").split("\n");
}

export function sdkconfigFor({ image, chip, parts, flash = 4, console }: Recipe): string {
  const defaults = [...linesOf("sdkconfig.defaults"), ...(chip ? linesOf(`${chip}/sdkconfig.defaults`) : [])];
  const ofParts = needsOf(parts).flatMap(({ options = [], chipOptions }) => [
    ...options,
    ...((chip && chipOptions?.[chip]) ?? []),
  ]);
  const lines = [...defaults, ...ofParts];
  if (flash === 8) lines.push("CONFIG_ESPTOOLPY_FLASHSIZE_4MB=n", "CONFIG_ESPTOOLPY_FLASHSIZE_8MB=y");
  if (console) lines.push(...linesOf("sdkconfig.console"));
  else if (image === "recovery") lines.push(...linesOf("sdkconfig.recovery"));
  lines.push(
    "CONFIG_APP_PROJECT_VER_FROM_CONFIG=y",
    `CONFIG_APP_PROJECT_VER="${image === "recovery" ? RECOVERY_MARK : "Wattlet"} ${VERSION}"`,
  );
  // The last word on each option counts.
  const options = lines.filter((line) => line.startsWith("CONFIG_"));
  return `${[...new Map(options.map((line) => [line.split("=")[0], line])).values()].join("\n")}\n`;
}
