import { frozen } from "../../core/data/frozen.js";
import { numbered } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { decodeBtHome } from "./bthome.js";

/** A failed sensor sends the end of its field, such as 327.67 or -327.68. */
const MIN_CELSIUS = -100;
const MAX_CELSIUS = 300;

const SENSOR = frozen({ kind: "sensor", stateClass: "measurement" });
const TEMPERATURE = frozen({
  ...SENSOR,
  id: "ble_temperature",
  name: "Bluetooth temperature",
  deviceClass: "temperature",
  unit: "°C",
  decimals: 2,
});
const HUMIDITY = frozen({
  ...SENSOR,
  id: "ble_humidity",
  name: "Bluetooth humidity",
  deviceClass: "humidity",
  unit: "%",
  decimals: 1,
});

/** BTHome thermometers. Each reading goes stale by itself, since a packet may carry only one. */
export class Thermometers {
  readonly #services: Services;
  readonly #addresses: string[];
  /** A temperature and a humidity for each address. */
  readonly #entities: Entity[] = [];
  readonly #heardAt: Float64Array;
  #warned = false;

  constructor(services: Services, addresses: string) {
    this.#services = services;
    this.#addresses = addresses.replaceAll(":", "").split(", ");
    for (let index = 0; index < this.#addresses.length; index++)
      for (const each of [TEMPERATURE, HUMIDITY])
        this.#entities.push(services.entities.add(numbered(each, index)));
    this.#heardAt = new Float64Array(this.#entities.length);
  }

  hear(address: string, packet: Uint8Array): void {
    const index = this.#addresses.indexOf(address);
    if (index < 0) return;
    const climate = decodeBtHome(packet);
    if (!climate && !this.#warned) {
      this.#warned = true;
      this.#services.log.warn("ble", `thermometer ${address} is encrypted, or not BTHome version 2`);
    }
    this.report(2 * index, climate?.celsius, MIN_CELSIUS, MAX_CELSIUS);
    this.report(2 * index + 1, climate?.humidity, 0, 100);
  }

  expire(now: number): void {
    const oldest = now - 1000 * this.#services.settings.get("ble").staleAfter;
    this.#entities.forEach((entity, at) => this.#heardAt[at]! <= oldest && entity.report(null));
  }

  private report(at: number, value: number | undefined, min: number, max: number): void {
    if (value === undefined || value < min || value > max) return;
    this.#heardAt[at] = this.#services.clock.now();
    this.#entities[at]!.report(value);
  }
}
