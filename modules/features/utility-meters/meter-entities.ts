import { PRESENT, type Frame, type Reading } from "../../../drivers/utility/frame.js";
import { frozen } from "../../core/data/frozen.js";
import type { Scalar } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { CODES, MBUS_CHANNELS, ROW_OF_CODE, ROWS, SENSORS, TARIFFS } from "./sensors.js";
import { exactSum, highestPeak, numberOf, textOf } from "./values.js";

/** The ids of the sensors found so far, joined by spaces. Without it, each boot would withdraw them from Home Assistant. */
export const SENSORS_RECORD = frozen({ key: "meterSensors", version: 1 });
/** Values past this many get no entity. */
const MAX_ENTITIES = 72;

/** M-Bus device types (EN 13757-3) that count water. */
const WATER_TYPES: readonly number[] = frozen([0x06, 0x07, 0x15, 0x16, 0x17, 0x28]);
const GAS_TYPE = 3;

/** In `#heard`. */
const SINCE_SWEEP = 1;
const IN_THIS_FRAME = 2;

/** Makes an entity for each known value that the meter sends, and keeps it up to date. */
export class MeterEntities {
  readonly #services: Services;
  /** By row of SENSORS: the entity's index plus one, or 0. */
  readonly #indexes = new Uint8Array(SENSORS.length);
  /** By row: the mark of the last frame that had it, or 0 if none has since the last sweep. */
  readonly #heard = new Uint8Array(SENSORS.length);
  /** By M-Bus channel. */
  readonly #deviceTypes = new Uint8Array(MBUS_CHANNELS + 1);
  #mark = 0;
  #count = 0;
  #full = false;

  constructor(services: Services) {
    this.#services = services;
    const stored = services.records.read(SENSORS_RECORD);
    for (const id of typeof stored === "string" ? stored.split(" ") : [])
      if (Object.hasOwn(ROWS, id)) this.#add(ROWS[id]!, null);
  }

  /** The value in the last frame. */
  number(row: number): number | undefined {
    return this.#heard[row] === this.#mark ? Number(this.#entity(row)?.value ?? NaN) : undefined;
  }

  take(frame: Frame, identification: string): void {
    const { all, changes } = this.#services.entities;
    const known = all.length;
    this.#nextMark();
    for (const reading of frame.readings()) {
      if (reading.period !== PRESENT && !reading.type) continue;
      let index = CODES.indexOf(reading.code);
      if (index < 0) this.#takeMbus(reading);
      // One code can stand for several sensors, told apart by their units.
      else while (!this.#offer(ROW_OF_CODE[index]!, reading) && CODES[++index] === reading.code);
    }
    this.#derive();
    this.#report(ROWS.identification!, identification);
    if (all.length === known) return;
    this.#save(false);
    // Only now, so that links announce them all at once.
    for (let index = known; index < all.length; index++) changes.emit(all[index]!);
  }

  /** Measurements that the meter has not sent since the last sweep become unknown. Totals stand. */
  sweep(): void {
    this.#heard.forEach((mark, row) => {
      if (mark === 0 && SENSORS[row]!.stateClass === "measurement") this.#entity(row)?.report(null);
    });
    this.#heard.fill(0);
  }

  /** From the next boot, drops the sensors that have had no value in this one. */
  forgetUnused(): void {
    this.#save(true);
  }

  #nextMark(): void {
    if (++this.#mark <= 0xff && this.#mark > SINCE_SWEEP) return;
    this.#mark = IN_THIS_FRAME;
    this.#heard.forEach((mark, row, heard) => (heard[row] = mark && SINCE_SWEEP));
  }

  #entity(row: number): Entity | undefined {
    const index = this.#indexes[row]!;
    return index ? this.#services.entities.all[index - 1] : undefined;
  }

  #offer(row: number, reading: Reading): boolean {
    const sensor = SENSORS[row]!;
    let value: Scalar | undefined;
    if (!sensor.stateClass) value = this.#heard[row] === this.#mark ? null : textOf(reading);
    else if (!reading.type) value = numberOf(reading, sensor);
    else if (row === ROWS.demand_peak_13_months) {
      const peak = highestPeak(reading);
      value = peak && numberOf(peak, sensor);
    }
    if (value === undefined) return false;
    // Home Assistant takes a stray 0 for a new meter, and then books the whole total as use.
    if (value === 0 && sensor.stateClass === "total_increasing" && this.#entity(row)?.value) return true;
    this.#report(row, value);
    return true;
  }

  /** The first value in a frame counts. */
  #report(row: number, value: Scalar): void {
    if (this.#heard[row] === this.#mark) return;
    this.#heard[row] = this.#mark;
    const entity = this.#entity(row);
    if (!entity) this.#add(row, value);
    else if (entity.value !== value) entity.report(value);
  }

  #takeMbus(reading: Reading): void {
    const match = /^0-(\d):24\.([123])\./.exec(reading.code);
    if (!match || reading.type) return;
    const channel = Number(match[1]);
    if (match[2] === "1") return void (this.#deviceTypes[channel] = Number(reading.value));
    const type = this.#deviceTypes[channel] || GAS_TYPE;
    const unit = reading.unit.toLowerCase();
    let medium = unit.endsWith("wh") ? "electricity" : "heat";
    if (unit === "m3") medium = type === GAS_TYPE ? "gas" : WATER_TYPES.includes(type) ? "water" : "";
    const index = CODES.indexOf(`${medium}:${channel}`);
    if (index >= 0) this.#offer(ROW_OF_CODE[index]!, reading);
  }

  /** Every meter gets `energy`, `energy_export` and `power`, if it sends what they follow from. */
  #derive(): void {
    this.#sumTariffs(ROWS.energy!);
    this.#sumTariffs(ROWS.energy_export!);
    const imported = this.number(ROWS.power_import!);
    // An absolute power says nothing of the direction, unless the meter counts only one.
    const oneWay = this.number(ROWS.energy_export!) === undefined;
    const absolute = oneWay ? this.number(ROWS.power_absolute!) : undefined;
    const net =
      imported === undefined ? absolute : exactSum(imported, -(this.number(ROWS.power_export!) ?? 0));
    if (Number.isFinite(net)) this.#report(ROWS.power!, net!);
  }

  #sumTariffs(total: number): void {
    if (this.#heard[total] === this.#mark) return;
    let sum: number | undefined;
    for (let row = total + 1; row <= total + TARIFFS; row++) {
      const part = this.number(row);
      if (part !== undefined) sum = sum === undefined ? part : exactSum(sum, part);
      // A sum that lacks a tariff would fall, which Home Assistant takes for a new meter.
      else if (this.#entity(row)?.value) return;
    }
    if (Number.isFinite(sum)) this.#report(total, sum!);
  }

  #add(row: number, value: Scalar): void {
    const { entities, log } = this.#services;
    const description = SENSORS[row]!;
    if (value === "") return;
    // Rare sensors stop sooner, so that they cannot crowd out the totals.
    if (this.#count < MAX_ENTITIES - (description.disabledByDefault ? 8 : 0)) {
      this.#indexes[row] = entities.add(description, value).index + 1;
      this.#count++;
    } else if (!this.#full) {
      this.#full = true;
      log.warn("meter", `no room for the sensor ${description.id}; GET /meter has every value`);
    }
  }

  #save(usedOnly: boolean): void {
    const { entities, records } = this.#services;
    const ids = entities.all
      .filter(({ index, value }) => this.#indexes.includes(index + 1) && !(usedOnly && value === null))
      .map(({ description }) => description.id);
    records.tryWrite(SENSORS_RECORD, ids.join(" "));
  }
}
