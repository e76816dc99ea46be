/** Prices what a utility meter counted while it was not heard. */
import type { Entities } from "../../core/entities/entities.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Mark } from "./ledger.js";
import type { Live, Pair, Tariff } from "./tariff.js";

/** A utility meter whose totals have stood for this long may have been used unheard. */
export const GAP_MS = 300_000;
/** Its tariff is not unknown any sooner. */
const SILENCE_MS = 30_000;
const SAMPLES = 96;
/** The tariffs' totals must account for the gap to within this many kWh. */
const TOLERANCE = 0.1;

/** The import counter in mWh, the price from then on, and the kWh of each tariff's total. */
export type Registers = readonly number[];

/** Undefined unless the meter's tariffs have prices, and it has sent their totals. */
export function readRegisters(
  entities: Entities,
  { rates }: Tariff,
  imported: number,
  price: number,
): Registers | undefined {
  if (!rates.some(({ tariff }) => tariff)) return undefined;
  const totals = [1, 2, 3, 4].map((tariff) => entities.read(`energy_tariff${tariff}`));
  return totals.includes(null) ? undefined : [imported, price, ...totals.map((total) => Number(total ?? 0))];
}

/** By the rise of each tariff's total, less what was `booked` before the gap. Undefined if they do not add up. */
function priceByRegisters(
  { rates }: Tariff,
  fixed: number,
  before: Registers,
  after: Registers,
  booked: number,
): number | undefined {
  let energy = (before[0]! - booked) / 1e6;
  let cost = energy * before[1]!;
  for (let tariff = 1; tariff <= 4; tariff++) {
    const rise = after[tariff + 1]! - before[tariff + 1]!;
    energy += rise;
    cost += rise * (rates.find((rate) => rate.tariff === tariff)?.price ?? fixed);
  }
  return energy > 0 && Math.abs(energy - (after[0]! - booked) / 1e6) < TOLERANCE ? cost / energy : undefined;
}

/** As if it had been used evenly. */
function meanPrices(tariff: Tariff, live: Live | undefined, from: number, to: number): Pair {
  let price = 0;
  let exportPrice = 0;
  for (let sample = 0.5; sample < SAMPLES; sample++) {
    const pair = tariff.at(from + ((to - from) * sample) / SAMPLES, live);
    price += pair[0] ?? 0;
    exportPrice += pair[1];
  }
  return [price / SAMPLES, exportPrice / SAMPLES];
}

/** Follows the prices while a utility meter's totals stand. Its lists are by direction: import, then export. */
export class Gaps {
  /** When the device last ran before this boot, or NaN. */
  readonly offAt: number;
  readonly #device: Starting<Device>;
  readonly #tariff: Tariff;
  /** As it was then. */
  readonly #live: Live | undefined;
  /** The time of the last rise, or 0. After an outage one total may be believed some frames before the other. */
  readonly #heardAt = [0, 0];
  /** Each price since then, times the milliseconds that it held. */
  readonly #weighted = [0, 0];
  /** Its time is the uptime less `#waited`, as an hour's late totals were not used while they were waited for. */
  #until = 0;
  #waited = 0;
  /** The meter's tariff has been unknown since the import last rose. */
  #blind = true;

  constructor(device: Starting<Device>, tariff: Tariff, live: Live | undefined, offAt: number) {
    this.offAt = offAt;
    this.#device = device;
    this.#tariff = tariff;
    this.#live = live;
  }

  late(): "due" | "come" | undefined {
    return this.#device.history!.counters.lateTotals?.();
  }

  /** The totals have not risen. If they have just come, nothing was used at the prices so far. */
  stand(): void {
    if (this.late() !== "come") return;
    this.restart(0);
    this.restart(1);
  }

  /** These prices have held since the last call. */
  pass(prices: Pair): void {
    const { clock, entities } = this.#device;
    if (this.late()) this.#waited = clock.now() - this.#until;
    const now = clock.now() - this.#waited;
    for (let at = 0; at < 2; at++) this.#weighted[at]! += (prices[at] ?? 0) * (now - this.#until);
    this.#until = now;
    if (now - this.#heardAt[0]! > SILENCE_MS) this.#blind ||= entities.read("active_tariff") === null;
  }

  /** The prices for what the totals have just risen by, in mWh. They are the mark's own unless there was a gap. */
  close(mark: Mark, imported: number, exported: number): Pair {
    const { entities } = this.#device;
    const tariff = this.#tariff;
    const { prices, registers } = mark;
    let price = imported ? this.mean(0) : undefined;
    const exportPrice = exported ? this.mean(1) : undefined;
    const byTariff = price !== undefined || (this.#blind && tariff.rates.every((rate) => rate.tariff));
    if (imported && byTariff && registers && !mark.live && !tariff.list) {
      const after = readRegisters(entities, tariff, mark.imported + imported, 0);
      const [otherwise] = tariff.expected(this.#device.calendar.now() ?? NaN, 1);
      price = (after && priceByRegisters(tariff, otherwise!, registers, after, mark.imported)) ?? price;
    }
    if (imported) this.#blind = false;
    // The meter is heard, so only a total that has yet to rise in this boot can still have a gap.
    if (imported || this.#heardAt[0]) this.restart(0);
    if (exported || this.#heardAt[1]) this.restart(1);
    return (price ?? exportPrice) === undefined ? prices : [price ?? prices[0], exportPrice ?? prices[1]];
  }

  private restart(direction: number): void {
    this.#heardAt[direction] = this.#until;
    this.#weighted[direction] = 0;
  }

  /** Undefined if the total has not stood for long. */
  private mean(direction: number): number | undefined {
    const heardAt = this.#heardAt[direction]!;
    const { offAt } = this;
    const offMs = heardAt ? 0 : Math.max(0, this.#device.calendar.bootEpochMs! - offAt) || 0;
    const span = this.#until - heardAt + offMs;
    if (span <= (this.late() ? 0 : GAP_MS)) return undefined;
    const off = offMs && offMs * meanPrices(this.#tariff, this.#live, offAt, offAt + offMs)[direction]!;
    return (this.#weighted[direction]! + off) / span;
  }
}
