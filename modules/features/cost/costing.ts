import { frozen } from "../../core/data/frozen.js";
import type { Description } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Device, Starting } from "../../firmware/device.js";
import { Ledger, LEDGER_RECORD, SETTLING_MS } from "./ledger.js";
import { Tariff } from "./tariff.js";

/**
 * Home Assistant allows money only the state class `total`, under which a fall is a refund unless `last_reset` changes.
 * The ESPHome API has no `last_reset`, so only the sum that is never reset has a state class.
 */
const MONEY = frozen({ kind: "sensor", deviceClass: "monetary", decimals: 6, displayDecimals: 2 });
const SUMS = frozen([
  { ...MONEY, id: "cost_today", name: "Cost today" },
  { ...MONEY, id: "cost_month", name: "Cost this month" },
  { ...MONEY, id: "cost_total", name: "Cost", stateClass: "total" },
]);
const REVIEW_MS = 10_000;

/** Inherits the rest from one of SUMS. */
type Own = Description & { unit?: string; threshold?: number };

/** Runs from the first price on: keeps the price and the sums up to date, and shows them. */
export class Costing {
  readonly tariff: Tariff;
  readonly ledger: Ledger;
  readonly #device: Starting<Device>;
  readonly #price: Entity | undefined;
  readonly #sums: Entity[];
  readonly #described: Own[];
  /** The settings that a live price stands in for. */
  #basis: string;
  #timer: TimerId | undefined;
  #reviewed = NaN;

  constructor(device: Starting<Device>, price: Entity | undefined) {
    const { calendar, entities, history, lifecycle, meter } = device;
    this.#device = device;
    this.#price = price;
    this.tariff = device.prices = new Tariff(device);
    this.ledger = new Ledger(device, this.tariff);
    this.#basis = this.basis();
    this.#described = (meter ?? history) ? SUMS.map((each) => Object.create(each) as Own) : [];
    this.describe();
    this.#sums = this.#described.map((description) => entities.add(description));
    calendar.changes.subscribe(this.onCalendar, this);
    lifecycle.stopping.subscribe(this.onStopping, this);
  }

  setLive(price: number): void {
    const { mark } = this.ledger;
    this.ledger.unsaved ||= price !== mark.live?.[0];
    mark.live = [price, this.#device.calendar.now() ?? 0];
    this.update(true);
  }

  onSettings(): void {
    const basis = this.basis();
    // Whoever types a price expects it to count.
    if (basis !== this.#basis) this.ledger.mark.live = undefined;
    this.ledger.unsaved = true;
    this.#basis = basis;
    this.tariff.configure();
    const [first] = this.#sums;
    const unit = first?.description.unit;
    this.describe();
    // One revision has the links read all three anew.
    if (first && unit !== first.description.unit) this.#device.entities.revise(first, first.description);
    this.update(true);
  }

  /** `typed` is for a price that was just given, which counts even before the date is known. */
  update(typed?: boolean): void {
    const { calendar, clock, entities, lifecycle } = this.#device;
    const { ledger, tariff } = this;
    const { mark } = ledger;
    const now = calendar.now() ?? NaN;
    const blind = !now || entities.read("active_tariff") === null;
    ledger.book();
    if (now) ledger.turn(now);
    if (now && mark.live) mark.live[1] ||= now;
    const prices = tariff.at(now, mark.live);
    if (prices[0] !== mark.live?.[0]) mark.live = undefined;
    // The last price is the best guess just after a start, and for as long as there is no other.
    const guess = blind && !typed && (clock.now() < SETTLING_MS || prices[0] === null);
    if (!guess || mark.prices[0] === null) ledger.reprice(prices);
    if (!lifecycle.restarting) ledger.save();
    this.#price?.report(mark.prices[0]);
    // As for energy, a change is worth a message every 10 Wh.
    for (const own of this.#described) own.threshold = Math.abs(mark.prices[0] ?? 0) / 100;
    this.#reviewed = Math.floor((now || clock.now()) / REVIEW_MS);
    this.tick();
  }

  /** On the clock's whole seconds. Every tenth looks at the price and the date. */
  private tick(): void {
    const { calendar, clock } = this.#device;
    const epochMs = calendar.now();
    const now = epochMs ?? clock.now();
    const { sums } = this.ledger.mark;
    clock.cancel(this.#timer);
    this.#timer = clock.after(1000 - (now % 1000), this.tick, this);
    if (Math.floor(now / REVIEW_MS) !== this.#reviewed) return this.update();
    this.ledger.book();
    if (clock.now() < this.ledger.shortUntil) return;
    for (let at = 0; at < this.#sums.length; at++)
      this.#sums[at]!.report(epochMs || at === 2 ? sums[at + 1]! : null);
  }

  private onCalendar(): void {
    this.update();
  }

  /** After a factory reset the record is gone, and must stay so. */
  private onStopping(): void {
    if (this.#device.records.has(LEDGER_RECORD)) this.ledger.save(true);
  }

  private basis(): string {
    const { price, rates } = this.#device.settings.get("tariff");
    return `${price} ${rates}`;
  }

  private describe(): void {
    const { currency } = this.#device.settings.get("tariff");
    for (const own of this.#described) own.unit = currency || undefined;
  }
}
