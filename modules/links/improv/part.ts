import { frozen } from "../../core/data/frozen.js";
import type { Part } from "../../firmware/part.js";
import { startSerialImprov } from "./serial.js";

export default frozen<Part>({
  name: "improv",
  kind: "link",
  optional: "in",
  safeMode: 1,
  connect: startSerialImprov,
});
