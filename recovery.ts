import { createBasePlatform } from "./modules/platform/esp32/base-platform.js";
import { startRecovery } from "./modules/recovery.js";

export default function main(): void {
  startRecovery(createBasePlatform());
}
