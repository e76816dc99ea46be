import SdkDigital from "embedded:io/digital";
import type { DigitalOptions } from "../io.js";
import { selectGpio } from "./native.js";

/** The SDK leaves the C3's GPIO 18 and 19 to USB when it makes them inputs. */
export class Digital extends SdkDigital {
  constructor(options: DigitalOptions) {
    super(options);
    selectGpio(options.pin);
  }
}
