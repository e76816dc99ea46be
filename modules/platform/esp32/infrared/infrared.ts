import type { Infrared } from "../../io.js";
import { infraredClose, infraredOpen, infraredWrite } from "./binding.js";

export class RmtInfrared implements Infrared {
  constructor({ pin }: { pin: number }) {
    infraredOpen(pin);
  }

  write({ buffer, byteOffset, byteLength }: Uint16Array, carrierHz: number): void {
    // The SDK's C takes only views of bytes.
    infraredWrite(new Uint8Array(buffer, byteOffset, byteLength), carrierHz);
  }

  close(): void {
    infraredClose();
  }
}
