const KELVIN = 273.15;

/** A thermistor to ground, under a resistor to the supply. */
export interface NtcDivider {
  /** At 25 °C. */
  readonly ohms: number;
  readonly beta: number;
  readonly seriesOhms: number;
}

/** `share` is the voltage at the thermistor over the supply. A short or an open gives null. */
export function ntcCelsius({ ohms, beta, seriesOhms }: NtcDivider, share: number): number | null {
  if (share < 0.005 || share > 0.995) return null;
  const resistance = (seriesOhms * share) / (1 - share);
  return 1 / (1 / (KELVIN + 25) + Math.log(resistance / ohms) / beta) - KELVIN;
}
