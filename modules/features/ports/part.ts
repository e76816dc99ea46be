/** A spare UART and an infrared LED, which the device lends to rules, extensions and links. */
import { frozen } from "../../core/data/frozen.js";
import { SpareUart } from "../../core/streams/spare-uart.js";
import { attempt } from "../../core/system/attempt.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { GPIO, OFF } from "../../profiles/fields.js";

const UART = frozen({
  type: "object",
  optional: true,
  fields: {
    rx: GPIO,
    tx: { ...GPIO, optional: true },
    baud: { type: "number", min: 300, max: 230400, integer: true, default: 9600 },
    parity: { type: "choice", options: ["none", "even", "odd"], default: "none" },
    inverted: OFF,
  },
});
const INFRARED = frozen({ type: "object", optional: true, fields: { pin: GPIO } });

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    uart: typeof UART;
    infrared: typeof INFRARED;
  }
}

function start(device: Starting<Device>): void {
  const { io } = device.platform;
  const { uart, infrared } = device.profiles.chosen;
  if (uart) device.uart = attempt(device, "uart", () => new SpareUart(io.Serial, device.clock, uart));
  if (infrared) device.infrared = new io.Infrared(infrared);
}

export default frozen<Part>({
  name: "ports",
  kind: "feature",
  fault: "infrared",
  profileKeys: { uart: UART, infrared: INFRARED },
  claims: ({ uart, infrared }) => ({ "free UART": uart && "uart", transmitter: infrared && "infrared" }),
  start,
});
