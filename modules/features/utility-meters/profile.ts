import { frozen } from "../../core/data/frozen.js";
import type { Parsed } from "../../core/data/schema.js";
import { GPIO, ON, OUTPUT } from "../../profiles/fields.js";

export const UTILITY_KEY = frozen({
  type: "object",
  optional: true,
  fields: {
    protocol: { type: "choice", options: ["dsmr", "sml", "dlms"] },
    rx: GPIO,
    pullUp: ON,
    request: OUTPUT,
  },
});

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    utility: typeof UTILITY_KEY;
  }
}

export type UtilityProfile = Parsed<typeof UTILITY_KEY>;
