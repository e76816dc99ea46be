import type { Extra, MeterSample } from "../../../drivers/meters/meter.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { Journal } from "../../core/storage/journal.js";
import type { Platform } from "../../platform/platform.js";
import { History, type EnergyCounters } from "../shared/history/history.js";
import type { Measuring, ReadingWatcher } from "../shared/meter.js";
import { Calibration } from "./calibration.js";
import { Channel } from "./channel.js";
import { countsExport, openMeter } from "./chips.js";
import { Periods } from "./periods.js";
import type { MeterProfile } from "./profile.js";
import { DC_POWER, DC_VOLTAGE, EXTRAS, POWER, TEMPERATURE, VOLTAGE } from "./readings.js";

const INTERVAL_MS = 1000;
/** This many requests in a row without an answer are a fault. */
const MAX_MISSES = 3;

/** Reads any meter chip once a second, and keeps the totals and the history. */
export class Metering implements EnergyCounters, Measuring {
  readonly history: History | undefined;
  readonly channels: Channel[];
  /** By channel. */
  watchers: readonly ReadingWatcher[] = [];
  readonly #services: Services;
  readonly #voltage: Entity;
  readonly #extraKeys: readonly Extra[];
  readonly #extras: Entity[];
  readonly #trim: Calibration;
  #misses = 0;

  constructor(services: Services, { io, openFlash }: Platform, wiring: MeterProfile, regulated: boolean) {
    const { clock, entities, lifecycle, log, status } = services;
    const journal = new Journal(openFlash("journal"));
    const meter = openMeter({
      io,
      clock,
      wiring,
      onSample: (sample) => this.onSample(sample),
      onNotice: (text) => log.warn("meter", text),
    });
    const direct = wiring.chip === "ina226";
    const kind = {
      countsExport: countsExport(wiring),
      power: direct ? DC_POWER : POWER,
      outlets: meter.channels,
    };
    this.#services = services;
    this.#voltage = entities.add(direct ? DC_VOLTAGE : VOLTAGE);
    this.channels = Array.from(
      { length: meter.channels },
      (_, index) => new Channel(services, journal, index, kind),
    );
    new Periods(services, this, meter.channels);
    this.#extraKeys = meter.extras;
    this.#extras = meter.extras.map((key) =>
      entities.add(regulated && key === "temperature" ? TEMPERATURE : EXTRAS[key]),
    );
    this.#trim = new Calibration(services);
    try {
      this.history = new History(services, openFlash("history"), this);
    } catch (error) {
      log.error("history", error);
      status.setFault("history", true);
    }
    lifecycle.stopping.subscribe(() => {
      for (const { imported, exported } of this.channels)
        for (const total of [imported, exported]) total?.save();
    });
    const request = (): void => {
      if (this.#misses++ === MAX_MISSES) this.onSilence();
      meter.sample();
    };
    clock.every(INTERVAL_MS, request);
    // In a turn of its own, so that a chip that answers at once finds the watchers in place.
    clock.after(0, request);
  }

  imported(): number {
    return this.channels.reduce((sum, { imported }) => sum + imported.counted, 0);
  }

  exported(): number {
    return this.channels.reduce((sum, { exported }) => sum + (exported?.counted ?? 0), 0);
  }

  private onSample(sample: MeterSample): void {
    const index = sample.channel;
    const channel = this.channels[index]!;
    channel.take(sample, this.#trim);
    if (index === 0) {
      if (this.#misses > MAX_MISSES) this.onRecovery();
      this.#misses = 0;
      this.#voltage.report(sample.voltage * this.#trim.voltage);
      for (let at = 0; at < this.#extras.length; at++) {
        const key = this.#extraKeys[at]!;
        this.#extras[at]!.report(this.trimmed(key, sample[key] ?? null));
      }
      const second = this.channels[1]?.power.value ?? 0;
      this.history?.add((channel.power.value as number) + (second as number), this.#voltage.value as number);
    }
    this.watchers[index]?.onReading(sample.time);
  }

  private trimmed(key: Extra, value: number | null): number | null {
    if (!value) return value;
    if (key === "reactivePower" || key === "apparentPower") return value * this.#trim.power;
    // A power factor has the sign of the power that is shown.
    return value < 0 && key === "powerFactor" && !this.channels[0]!.exported ? -value : value;
  }

  private onRecovery(): void {
    this.#services.log.info("meter", "the chip answers again");
    this.#services.status.setFault("meter", false);
  }

  private onSilence(): void {
    this.#services.log.error("meter", "no good answer from the chip; check the profile's pins and commands");
    this.#services.status.setFault("meter", true);
    const perChannel = this.channels.flatMap(({ current, power }) => [current, power]);
    for (const entity of [this.#voltage, ...perChannel, ...this.#extras]) entity.report(null);
  }
}
