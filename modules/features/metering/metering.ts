import type { Extra, MeterSample } from "../../../drivers/meters/meter.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { Journal } from "../../core/storage/journal.js";
import type { Platform } from "../../platform/platform.js";
import { History, type EnergyCounters } from "../shared/history/history.js";
import { Periods } from "../shared/history/periods.js";
import type { Measuring, ReadingWatcher } from "../shared/meter.js";
import { outletsOf } from "../shared/outlets.js";
import { Calibration, NO_TRIM, type Trim } from "./calibration.js";
import { carryOn } from "./carry-on.js";
import { Channel } from "./channel.js";
import { countsExport, isPowerOnly, openMeter } from "./chips.js";
import type { MeterProfile } from "./profile.js";
import { DC_VOLTAGE, EXTRAS, TEMPERATURE, VOLTAGE } from "./readings.js";

const INTERVAL_MS = 1000;
/** This many requests in a row without an answer are a fault. */
const MAX_MISSES = 3;

/** Reads any meter chip once a second, and keeps the totals and the history. */
export class Metering implements EnergyCounters, Measuring {
  readonly history: History | undefined;
  readonly channels: Channel[];
  /** By channel. */
  watchers: readonly ReadingWatcher[] = [];
  trim: Trim = NO_TRIM;
  readonly #services: Services;
  readonly #voltage: Entity | undefined;
  readonly #extraKeys: readonly Extra[];
  readonly #extras: Entity[];
  /** In mWh, after a change of profile. */
  declare private readonly importOffset?: number;
  declare private readonly exportOffset?: number;

  constructor(services: Services, { io, openFlash }: Platform, wiring: MeterProfile, regulated: boolean) {
    const { clock, entities, lifecycle, log, records, status } = services;
    const journal = new Journal(openFlash("journal"));
    const meter = openMeter({
      io,
      clock,
      wiring,
      onSample: (sample) => this.onSample(sample),
      onNotice: (text) => log.warn("meter", text),
    });
    const direct = wiring.chip === "ina226";
    const outlets = outletsOf(wiring);
    const powerOnly = isPowerOnly(wiring);
    const kind = {
      countsExport: countsExport(wiring),
      direct,
      outlets,
      powerOnly,
      separatePhases: "separatePhases" in wiring && wiring.separatePhases,
    };
    this.#services = services;
    if (!powerOnly) this.#voltage = entities.add(direct ? DC_VOLTAGE : VOLTAGE);
    this.channels = Array.from(
      { length: outlets },
      (_, index) => new Channel(services, journal, index, kind),
    );
    try {
      this.history = new History(services, openFlash("history"), this);
    } catch (error) {
      log.error("history", error);
      status.setFault("history", true);
    }
    const offsets = carryOn(records, journal, this.history, [outlets, kind.countsExport ? outlets : 0]);
    if (offsets[0]) this.importOffset = offsets[0];
    if (offsets[1]) this.exportOffset = offsets[1];
    new Periods(services, this, outlets);
    this.#extraKeys = meter.extras;
    this.#extras = meter.extras.map((key) =>
      entities.add(regulated && key === "temperature" ? TEMPERATURE : EXTRAS[key]),
    );
    new Calibration(services, this, this.channels, powerOnly);
    lifecycle.stopping.subscribe(this.save, this);
    const request = (): void => {
      const { channels } = this;
      for (let at = 0; at < channels.length; at++)
        if (channels[at]!.misses++ === MAX_MISSES) this.onSilence(at);
      meter.sample();
    };
    clock.every(INTERVAL_MS, request);
    // In a turn of its own, so that a chip that answers at once finds the watchers in place.
    clock.after(0, request);
  }

  save(): void {
    for (const { imported, exported } of this.channels)
      for (const total of [imported, exported]) total?.save();
  }

  imported(): number {
    return this.channels.reduce((sum, { imported }) => sum + imported.counted, this.importOffset ?? 0);
  }

  exported(): number {
    return this.channels.reduce(
      (sum, { exported }) => sum + (exported?.counted ?? 0),
      this.exportOffset ?? 0,
    );
  }

  private onSample(sample: MeterSample): void {
    const index = sample.channel;
    const channel = this.channels[index]!;
    const { misses } = channel;
    channel.misses = 0;
    channel.take(sample, channel.trim ?? this.trim);
    if (misses > MAX_MISSES) this.onRecovery();
    if (index === 0) {
      this.#voltage?.report(sample.voltage * this.trim.voltage);
      for (let at = 0; at < this.#extras.length; at++) {
        const key = this.#extraKeys[at]!;
        this.#extras[at]!.report(this.trimmed(key, sample[key] ?? null));
      }
      let watts = channel.power.value as number;
      for (let at = this.channels.length; --at > 0;) watts += this.channels[at]!.power.value as number;
      this.history?.add(watts, (this.#voltage?.value ?? NaN) as number);
    }
    this.watchers[index]?.onReading(sample.time, index);
  }

  private trimmed(key: Extra, value: number | null): number | null {
    if (!value) return value;
    if (key === "reactivePower" || key === "apparentPower") return value * this.trim.power;
    // A power factor has the sign of the power that is shown.
    return value < 0 && key === "powerFactor" && !this.channels[0]!.exported ? -value : value;
  }

  private onRecovery(): void {
    if (this.channels.some(({ misses }) => misses > MAX_MISSES)) return;
    this.#services.log.info("meter", "the chip answers again");
    this.#services.status.setFault("meter", false);
  }

  private onSilence(index: number): void {
    const { voltage, current, power } = this.channels[index]!;
    // One line for all the channels that fall silent together.
    if (!this.channels.slice(0, index).some(({ misses }) => misses > MAX_MISSES))
      this.#services.log.error(
        "meter",
        "no good answer from the chip; check the profile's pins and commands",
      );
    this.#services.status.setFault("meter", true);
    const shared = index === 0 ? [this.#voltage, ...this.#extras] : [];
    for (const entity of [voltage, current, power, ...shared]) entity?.report(null);
  }
}
