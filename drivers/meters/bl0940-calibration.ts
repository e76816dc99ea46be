import { energyReferenceFor, type References } from "./belling.js";

// Datasheet 1.1: register counts per millivolt (and square millivolt) at the inputs, times Vref.
const VOLTAGE_GAIN = 79931;
const CURRENT_GAIN = 324004;
const POWER_GAIN = 4046;

/** Measured on the BlitzWolf BW-SHP10, the first plug with this chip that open firmware ran on. */
const LEGACY: References = Object.freeze({
  voltage: 33000,
  current: 275000,
  power: 1430,
  energy: 3.6e6 / 297,
});

export interface Bl0940Calibration {
  readonly legacyMode: boolean;
  /** V */
  readonly referenceVoltage?: number;
  /** mΩ */
  readonly resistorShunt?: number;
  /** kΩ, the divider's lower and upper leg. */
  readonly resistorOne?: number;
  readonly resistorTwo?: number;
  readonly voltageReference?: number;
  readonly currentReference?: number;
  readonly powerReference?: number;
  readonly energyReference?: number;
}

/** A reference that is given wins. Each other one follows from those before it, or from the schematic. */
export function bl0940References(calibration: Bl0940Calibration): References {
  const { referenceVoltage = 1.218, resistorShunt = 1, resistorOne = 0.51, resistorTwo = 1950 } = calibration;
  const legacy = calibration.legacyMode ? LEGACY : undefined;
  const divider = (1000 * resistorOne) / (resistorOne + resistorTwo);
  const voltage =
    calibration.voltageReference ?? legacy?.voltage ?? (VOLTAGE_GAIN * divider) / referenceVoltage;
  const current =
    calibration.currentReference ?? legacy?.current ?? (CURRENT_GAIN * resistorShunt) / referenceVoltage;
  const power =
    calibration.powerReference ??
    legacy?.power ??
    (voltage * current * POWER_GAIN) / VOLTAGE_GAIN / CURRENT_GAIN;
  const energy = calibration.energyReference ?? legacy?.energy ?? energyReferenceFor(power);
  return { voltage, current, power, energy };
}
