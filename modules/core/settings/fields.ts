/** Fields that several sections of the settings are made from. */
import { frozen } from "../data/frozen.js";
import { checkPlainTopic } from "./checks.js";

export const SECONDS = frozen({ type: "number", unit: "s", min: 0, max: 86400, integer: true });
export const TEXT = frozen({ type: "text", default: "" });
export const PLAIN_TOPIC = frozen({ ...TEXT, maxBytes: 128, refine: checkPlainTopic });
