/** `mqtts://`. All of it is in the platform, so this part only asks the build for that. */
import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";

export default frozen<Part>({
  name: "tls",
  kind: "link",
  optional: "in",
  safeMode: 2,
});
