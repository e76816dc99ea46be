/** Feed-in is negative, however the meter tells of it. */
import { ROWS } from "./sensors.js";
import { exactSum } from "./values.js";

/** A frame's powers are kept by their row less that of `power`: four groups, each of the sum and three phases. */
const GROUP = 4;
const IMPORT = GROUP;
const EXPORT = 2 * GROUP;
const ABSOLUTE = 3 * GROUP;
export const POWER_ROWS = 4 * GROUP;

export function isPower(row: number): boolean {
  return row >= ROWS.power! && row < ROWS.power! + POWER_ROWS;
}

export interface Direction {
  /** As in a reading. */
  readonly feedIn: number | undefined;
  /** The meter has sent a negative power, so its signs are better than its status word. */
  readonly signed: boolean;
  /** It has no total for export. */
  readonly oneWay: boolean;
  /** The last exported power was above 0. */
  readonly exporting: boolean;
}

/** Fills in the net powers, and gives unsigned ones their sign. */
export function signPowers(powers: (number | undefined)[], direction: Direction): void {
  const { feedIn, signed, oneWay, exporting } = direction;
  for (let phase = 0; phase < GROUP; phase++) {
    const back = ((feedIn ?? 0) >> phase) & 1;
    const net = powers[phase];
    const exported = powers[EXPORT + phase];
    const absolute = powers[ABSOLUTE + phase];
    let imported = powers[IMPORT + phase];
    if (back && !signed && imported && exported === undefined) powers[IMPORT + phase] = imported = -imported;
    if (net !== undefined) powers[phase] = back && !signed && net ? -net : net;
    else if (imported !== undefined && exported !== undefined)
      powers[phase] = exported ? exactSum(imported, -Math.abs(exported)) : imported;
    else if (exported) powers[phase] = -Math.abs(exported);
    // The short lists of HAN meters have only the import, which is 0 during feed-in.
    else if (imported !== undefined) powers[phase] = imported === 0 && exporting ? undefined : imported;
    else if (absolute !== undefined && (feedIn !== undefined || (oneWay && phase === 0)))
      powers[phase] = back && absolute > 0 ? -absolute : absolute;
  }
}
