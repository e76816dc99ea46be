/** The format of wattlet-move-*.json, which an owner may have opened, changed and saved. */
import { Refusal } from "../../modules/core/data/errors.js";
import { isObject, type JsonObject } from "../../modules/core/data/json.js";
import { readNumber } from "../../modules/core/data/loose.js";
import { parseWholePasted } from "../../modules/core/data/pasted-json.js";
import { expectObject, parse, parseBoolean, parseChoice } from "../../modules/core/data/schema.js";
import { quote } from "../../modules/core/data/text.js";

export const MOVE_FORMAT = "wattlet-move";
export const MOVE_VERSION = 1;

const TEXT = { type: "text", maxBytes: 300, required: true } as const;
const PORT = { type: "number", min: 1, max: 65535, integer: true } as const;
const TOTALS = { type: "list", maxItems: 64, of: { type: "number", min: -1e12, max: 1e12 } } as const;
const RELAYS = { type: "list", maxItems: 64, of: { type: "boolean" } } as const;

function mendMoment(value: unknown, path: string): void {
  const moment = expectObject(value, path);
  moment.totals = parse(TOTALS, moment.totals, `${path}.totals`);
  moment.relays = parse(RELAYS, moment.relays, `${path}.relays`);
  if (moment.exports) moment.exports = parse(TOTALS, moment.exports, `${path}.exports`);
}

/** Checks what finds the device, says how far the move is, switches a relay or sets a total. The device checks the rest. */
export function parseMoveFile(bytes: Uint8Array): { savedAt: string; move: JsonObject } {
  const file = parseWholePasted(bytes, "file");
  if (!isObject(file)) throw new Refusal("file: empty, or not a JSON object");
  parseChoice([MOVE_FORMAT], file.format, "format");
  if (readNumber(file.version) !== MOVE_VERSION)
    throw new Refusal(`version: ${quote(file.version)} is not one that this release reads`);
  const move = expectObject(file.move, "move");
  const { label, ip, port } = expectObject(move.address, "move.address");
  move.address = {
    ip: parse(TEXT, ip, "move.address.ip"),
    port: parse(PORT, port, "move.address.port"),
    label: parse(TEXT, label, "move.address.label"),
  };
  move.way = parseChoice(["in", "back"], move.way, "move.way");
  move.stage = parseChoice(["read", "agreed", "done"], move.stage, "move.stage");
  if (move.momentApplied) move.momentApplied = parseBoolean(move.momentApplied, "move.momentApplied");
  if (move.way === "back") mendMoment(move.moment, "move.moment");
  else {
    const survey = expectObject(move.survey, "move.survey");
    expectObject(survey.settings, "move.survey.settings");
    mendMoment(survey.moment, "move.survey.moment");
  }
  return { savedAt: parse(TEXT, file.savedAt, "savedAt"), move };
}
