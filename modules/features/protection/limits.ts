import { frozen } from "../../core/data/frozen.js";
import { numberedId } from "../../core/entities/description.js";
import type { Entities, Entity } from "../../core/entities/entities.js";
import type { SectionValues } from "../../core/settings/sections.js";
import type { Profile } from "../../profiles/profile.js";

/** A load at exactly the rated current must not trip, whatever the mains voltage and the meter's error. */
const RATING_MARGIN = 1.1;

export const CAUSES = frozen(["overcurrent", "overpower", "overvoltage", "undervoltage", "overtemperature"]);

export type Cause = (typeof CAUSES)[number];

/** The readings of one channel, and the limits that they are held to. An unknown reading breaks none. */
export class Limits {
  readonly voltage: Entity | undefined;
  readonly current: Entity | undefined;
  readonly power: Entity | undefined;
  readonly #temperature: Entity | undefined;
  readonly #temperature2: Entity | undefined;
  overcurrent = Infinity;
  overpower = Infinity;
  overvoltage = Infinity;
  undervoltage = 0;
  overtemperature = Infinity;

  constructor(entities: Entities, channel: number) {
    this.voltage = entities.find("voltage");
    this.current = entities.find(numberedId("current", channel));
    this.power = entities.find(numberedId("power", channel));
    this.#temperature = entities.find("temperature");
    this.#temperature2 = entities.find("temperature2");
  }

  /** A setting can tighten the board's rating, never loosen it. */
  configure(set: SectionValues<"protection">, rated: Profile["limits"]): void {
    const tighter = (setting: number, rating = Infinity, margin = 1): number =>
      Math.min(setting || Infinity, Math.round(rating * margin * 100) / 100);
    this.overcurrent = tighter(set.maxCurrent, rated.maxCurrent, RATING_MARGIN);
    this.overpower = tighter(set.maxPower, rated.maxPower, RATING_MARGIN);
    this.overvoltage = tighter(set.maxVoltage, rated.maxVoltage);
    this.undervoltage = set.minVoltage;
    this.overtemperature = tighter(set.maxTemperature, rated.maxTemperature);
  }

  /** Runs on every reading, so it is spelt out. Null and undefined are greater than no limit. */
  broken(): Cause | undefined {
    const volts = this.voltage?.value as number;
    if (Math.abs(this.power?.value as number) > this.overpower) return "overpower";
    if ((this.current?.value as number) > this.overcurrent) return "overcurrent";
    if (volts > this.overvoltage) return "overvoltage";
    if (volts < this.undervoltage && volts !== null) return "undervoltage";
    const hot = this.overtemperature;
    return (this.#temperature?.value as number) > hot || (this.#temperature2?.value as number) > hot
      ? "overtemperature"
      : undefined;
  }

  /** The reading that a cause is about. */
  readingFor(cause: string): number | null {
    const about =
      cause === "overpower"
        ? [this.power]
        : cause === "overcurrent"
          ? [this.current]
          : cause === "overtemperature"
            ? [this.#temperature, this.#temperature2]
            : [this.voltage];
    const known = about.map((entity) => entity?.value).filter((value) => typeof value === "number");
    return known.length > 0 ? Math.max(...known) : null;
  }
}
