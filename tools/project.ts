import { join } from "node:path";

export const PROJECT = join(import.meta.dirname, "..");

export const PLATFORM = join(PROJECT, "modules/platform/esp32");

export const TARGETS = join(PLATFORM, "targets");
