import { missingPart } from "../core/parts.js";
import type { Device } from "../firmware/device.js";

export function startEsphomeLink({ log, settings }: Device): void {
  const check = (section: string): void => {
    if (section === "esphome" && settings.get("esphome").key) log.error("esphome", missingPart("esphome"));
  };
  settings.changes.subscribe(check);
  check("esphome");
}

export function esphomeServices(): never[] {
  return [];
}

export const nativeNoise = undefined;
