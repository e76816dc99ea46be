import { frozen } from "../data/frozen.js";
import { checkHost } from "../settings/checks.js";
import { TEXT } from "../settings/fields.js";
import { parseTimeZone } from "./time-zone.js";

function checkTimeZone(text: string, path: string): string {
  parseTimeZone(text, path);
  return text;
}

export const TIME_SECTION = frozen({
  type: "object",
  label: "Time",
  fields: {
    server: {
      ...TEXT,
      label: "NTP server",
      help: "Leave empty for none.",
      maxBytes: 64,
      refine: checkHost,
      default: "pool.ntp.org",
    },
    zone: {
      ...TEXT,
      label: "Time zone",
      help: "In POSIX form.",
      maxBytes: 64,
      refine: checkTimeZone,
      default: "UTC0",
    },
  },
});
