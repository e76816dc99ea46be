import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";
import { OUTPUT } from "../../profiles/fields.js";
import { startTones } from "./tones.js";

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    buzzer: typeof OUTPUT;
  }
}

export default frozen<Part>({
  name: "buzzer",
  kind: "feature",
  safeMode: 1,
  profileKeys: { buzzer: OUTPUT },
  start(device) {
    const { buzzer } = device.profiles.chosen;
    if (buzzer) startTones(device, device.platform.io.PWM, buzzer);
  },
});
