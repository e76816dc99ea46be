import type { MeterSample } from "../../../drivers/meters/meter.js";
import { numbered, type SensorDescription } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import type { Journal } from "../../core/storage/journal.js";
import type { Calibration } from "./calibration.js";
import { CURRENT, ENERGY, EXPORT, SET_ENERGY, SET_EXPORT } from "./readings.js";
import { Total } from "./total.js";

interface ChannelKind {
  readonly countsExport: boolean;
  readonly power: SensorDescription;
}

/** One measured circuit. */
export class Channel {
  readonly current: Entity;
  readonly power: Entity;
  readonly imported: Total;
  readonly exported: Total | undefined;

  constructor(services: Services, journal: Journal, index: number, { countsExport, power }: ChannelKind) {
    this.current = services.entities.add(numbered(CURRENT, index));
    this.power = services.entities.add(numbered(power, index));
    this.imported = new Total(services, journal, {
      counter: 2 * index,
      total: numbered(ENERGY, index),
      setter: numbered(SET_ENERGY, index),
    });
    if (!countsExport) return;
    this.exported = new Total(services, journal, {
      counter: 2 * index + 1,
      total: numbered(EXPORT, index),
      setter: numbered(SET_EXPORT, index),
    });
  }

  take(sample: MeterSample, trim: Calibration): void {
    this.current.report(sample.current * trim.current);
    if (this.exported) {
      this.power.report(sample.power * trim.power);
      this.imported.add(sample.energy * trim.energy, sample.time);
      this.exported.add(sample.reverseEnergy * trim.energy, sample.time);
    } else {
      this.power.report(Math.abs(sample.power * trim.power));
      this.imported.add((sample.energy + sample.reverseEnergy) * trim.energy, sample.time);
    }
  }
}
