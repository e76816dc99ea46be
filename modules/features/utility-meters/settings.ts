/** The section `meter`, for utility meters. Keys are public and stored: add to them, never change them. */
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";

const MIN_BAUD = 300;

/** As it is copied from a letter or a label. */
function bareHex(text: string): string {
  return text.toLowerCase().replace(/^0x|[\s:-]/g, "");
}

function checkKey(text: string, path: string): string {
  const hex = bareHex(text);
  if (/^[\da-f]{32}$/.test(hex)) return hex;
  throw new Refusal(`${path}: must be 32 hex digits (0 to 9, A to F)`);
}

function checkServerId(text: string, path: string): string {
  const hex = bareHex(text);
  if (/^[\da-f]+$/.test(hex) && hex.length % 2 === 0) return hex;
  throw new Refusal(`${path}: must be pairs of hex digits, as the identification in GET /meter`);
}

function checkBaud({ baud }: JsonObject): void {
  if (typeof baud === "number" && baud > 0 && baud < MIN_BAUD)
    throw new Refusal(`meter.baud: must be 0 for automatic, or at least ${MIN_BAUD}`);
}

const KEY = frozen({ type: "text", maxBytes: 80, secret: true, refine: checkKey, default: "" });
const WHOLE = frozen({ type: "number", integer: true });

export const METER_SETTINGS = frozen({
  type: "object",
  label: "Utility meter",
  check: checkBaud,
  fields: {
    key: { ...KEY, label: "Key", help: "For a meter that encrypts, as in Luxembourg, Austria and Denmark." },
    authKey: { ...KEY, label: "Authentication key", help: "Only if the grid operator gave a second key." },
    serverId: {
      type: "text",
      label: "Server id",
      help: "For SML with several meters on one line. Leave empty for any.",
      maxBytes: 64,
      refine: checkServerId,
      default: "",
    },
    baud: { ...WHOLE, label: "Baud rate", help: "0 finds it.", min: 0, max: 115200, default: 0 },
    bits: {
      type: "choice",
      label: "Data bits and parity",
      options: ["auto", "8N1", "7E1", "8E1", "7O1", "8O1", "7N1"],
      default: "auto",
    },
    polarity: { type: "choice", label: "Signal", options: ["auto", "normal", "inverted"], default: "auto" },
    checksum: {
      type: "boolean",
      label: "Check P1 checksums",
      help: "Older meters, which send none, work with this on.",
      default: true,
    },
    requestInterval: {
      ...WHOLE,
      label: "Least time between readings",
      help: "0 takes every one.",
      unit: "s",
      min: 0,
      max: 3600,
      default: 0,
    },
    reportInterval: {
      ...WHOLE,
      label: "Least time between small changes",
      help: "A load that starts or stops is sent at once.",
      unit: "s",
      min: 0,
      max: 3600,
      default: 30,
    },
    receiveTimeout: {
      ...WHOLE,
      label: "Longest pause in a frame",
      unit: "ms",
      min: 100,
      max: 60000,
      default: 5000,
    },
    maxFrameLength: { ...WHOLE, label: "Longest frame", unit: "B", min: 512, max: 4096, default: 3072 },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    meter: typeof METER_SETTINGS;
  }
}
