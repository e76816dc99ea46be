import { frozen } from "../../core/data/frozen.js";
import { numberedId } from "../../core/entities/description.js";
import type { Entities, Entity } from "../../core/entities/entities.js";
import type { SectionValues } from "../../core/settings/sections.js";
import type { Profile } from "../../profiles/profile.js";

/** A load at exactly the rated current must not trip, whatever the mains voltage and the meter's error. */
const RATING_MARGIN = 1.1;

export const CAUSES = frozen(["overcurrent", "overpower", "overvoltage", "undervoltage", "overtemperature"]);

export type Cause = (typeof CAUSES)[number];

/** An entity, or a sum of some. */
export interface Reading {
  readonly value: unknown;
}

export type Readings = Partial<
  Record<"voltage" | "current" | "power" | "temperature" | "temperature2", Reading>
>;

/** Where `whole` is false, the channel leaves what concerns the whole board to another. */
export function readingsOf(entities: Entities, channel: number, whole: boolean): Readings {
  const own = (id: string): Entity | undefined => entities.find(numberedId(id, channel));
  const common = (id: string): Entity | undefined => (whole ? entities.find(id) : undefined);
  return {
    voltage: own("voltage") ?? common("voltage"),
    current: own("current"),
    power: own("power"),
    temperature: common("temperature"),
    temperature2: common("temperature2"),
  };
}

/** A setting can tighten the board's rating, never loosen it. */
export function ratedLimit(setting: number, rating = Infinity, margin = RATING_MARGIN): number {
  return Math.min(setting || Infinity, Math.round(rating * margin * 100) / 100);
}

/** The readings of one channel, and the limits that they are held to. An unknown reading breaks none. */
export class Limits {
  /** Of several outlets, mostly only the first has this and the temperatures. */
  declare readonly voltage?: Reading;
  readonly current: Reading | undefined;
  readonly power: Reading | undefined;
  declare private readonly temperature?: Reading;
  declare private readonly temperature2?: Reading;
  overcurrent = Infinity;
  overpower = Infinity;
  /** These three are set only beside their readings, to spare the heap. */
  declare overvoltage: number;
  declare undervoltage: number;
  declare overtemperature: number;

  constructor({ voltage, current, power, temperature, temperature2 }: Readings) {
    if (voltage) this.voltage = voltage;
    this.current = current;
    this.power = power;
    if (temperature) this.temperature = temperature;
    if (temperature2) this.temperature2 = temperature2;
  }

  configure(
    set: SectionValues<"protection">,
    rated: Profile["limits"],
    own?: SectionValues<"protection1">,
  ): void {
    this.overcurrent = ratedLimit(own?.maxCurrent || set.maxCurrent, rated.maxCurrent);
    this.overpower = ratedLimit(own?.maxPower || set.maxPower, rated.maxPower);
    if (this.voltage) {
      this.overvoltage = ratedLimit(set.maxVoltage, rated.maxVoltage, 1);
      this.undervoltage = set.minVoltage;
    }
    if (this.temperature ?? this.temperature2)
      this.overtemperature = ratedLimit(set.maxTemperature, rated.maxTemperature, 1);
  }

  /** Runs on every reading, so it is spelt out. Null and undefined are greater than no limit. */
  broken(): Cause | undefined {
    const volts = this.voltage?.value as number;
    if (Math.abs(this.power?.value as number) > this.overpower) return "overpower";
    if ((this.current?.value as number) > this.overcurrent) return "overcurrent";
    if (volts > this.overvoltage) return "overvoltage";
    if (volts < this.undervoltage && volts !== null) return "undervoltage";
    const hot = this.overtemperature;
    return (this.temperature?.value as number) > hot || (this.temperature2?.value as number) > hot
      ? "overtemperature"
      : undefined;
  }

  /** The reading that a cause is about. */
  readingFor(cause: string): number | null {
    const about = cause.endsWith("overpower")
      ? [this.power]
      : cause.endsWith("overcurrent")
        ? [this.current]
        : cause === "overtemperature"
          ? [this.temperature, this.temperature2]
          : [this.voltage];
    const known = about.map((entity) => entity?.value).filter((value) => typeof value === "number");
    return known.length > 0 ? Math.max(...known) : null;
  }
}
