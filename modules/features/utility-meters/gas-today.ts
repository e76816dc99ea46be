import { frozen } from "../../core/data/frozen.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { GAS, TOTALS_RECORD } from "./total.js";

/** The local day, and the gas meter's total at its start. Then perhaps the same of the day that it took over from. */
export const GAS_RECORD = frozen({ key: "gasDay", version: 1 });

const GAS_TODAY = frozen({
  id: "gas_today",
  name: "Gas today",
  kind: "sensor",
  deviceClass: "gas",
  stateClass: "total_increasing",
  unit: "m³",
  decimals: 3,
});

/** What the first gas meter has counted since local midnight. */
export class GasToday {
  readonly #services: Services;
  readonly #total: Entity;
  readonly #entity: Entity;
  #day: number;
  #start: number;
  /** The total at the last update, or as it was saved before this boot. */
  #last: number;

  /** Undefined until the meter has sent gas. */
  static find(services: Services): GasToday | undefined {
    const total = services.entities.all.find(({ description }) => description.deviceClass === "gas");
    return total && new GasToday(services, total);
  }

  constructor(services: Services, total: Entity) {
    const { entities, records } = services;
    const [day = NaN, start = NaN] = (records.read(GAS_RECORD) ?? []) as number[];
    const saved = records.read(TOTALS_RECORD) as { totals?: Record<string, number> } | undefined;
    this.#services = services;
    this.#total = total;
    this.#entity = entities.add(GAS_TODAY);
    this.#day = day;
    this.#start = start;
    this.#last = saved?.totals?.[total.description.id] ?? NaN;
  }

  update(day: number): void {
    const total = Number(this.#total.value ?? NaN);
    if (Number.isNaN(total)) return this.#entity.report(null);
    if (day !== this.#day) {
      const [, , dayBefore, startBefore] = (this.#services.records.read(GAS_RECORD) ?? []) as number[];
      // A date that is back where it was shows that the other one was wrong.
      if (day === dayBefore) this.begin(day, startBefore!);
      else if (Number.isNaN(this.#day)) this.begin(day, total);
      // What an outage hid counts for the day on which it ends.
      else this.begin(day, Math.max(this.#last, this.#start) || total, this.#day, this.#start);
    }
    const used = total - this.#start;
    if (!(used >= 0 && used <= GAS.unseen)) this.begin(day, total);
    this.#last = total;
    this.#entity.report(total - this.#start);
  }

  /** A total has leapt to a new count, which goes on from what the former one had counted today. */
  onNewCount(id: string, leap: number): void {
    if (id !== this.#total.description.id || Number.isNaN(this.#start + leap)) return;
    this.#last += leap;
    this.begin(this.#day, this.#start + leap);
  }

  private begin(day: number, start: number, ...before: number[]): void {
    this.#day = day;
    this.#start = start;
    this.#services.records.tryWrite(GAS_RECORD, [day, start, ...before]);
  }
}
