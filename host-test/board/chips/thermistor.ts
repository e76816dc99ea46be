import type { Profile } from "../../../modules/profiles/profile.js";
import type { Mains } from "../mains.js";

const SUPPLY_MILLIVOLTS = 3300;

/** An NTC to ground under a resistor to the supply, as warm as the bench says. */
export class Thermistor {
  fault: "open" | "short" | undefined;
  readonly wiring: NonNullable<Profile["ntc"]>;
  readonly #mains: Mains;

  constructor(mains: Mains, wiring: NonNullable<Profile["ntc"]>) {
    this.#mains = mains;
    this.wiring = wiring;
  }

  get millivolts(): number {
    if (this.fault) return this.fault === "open" ? SUPPLY_MILLIVOLTS : 0;
    const { ohms, beta, seriesOhms } = this.wiring;
    const resistance = ohms * Math.exp(beta / (this.#mains.celsius + 273.15) - beta / 298.15);
    return (SUPPLY_MILLIVOLTS * resistance) / (resistance + seriesOhms);
  }
}
