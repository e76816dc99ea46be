import type { FanAbilities, FanDriver, FanState } from "../../../drivers/fans/fan.js";
import { numberOf, type DataPoint } from "../../../drivers/tuya/data-points.js";
import type { TuyaMcu } from "../../../drivers/tuya/mcu.js";
import type { Services } from "../../core/services.js";
import { Fan } from "../shared/fan.js";
import type { TuyaProfile } from "./profile.js";
import { matches, valueOf, type MappedPart, type Writer } from "./values.js";

type FanMap = NonNullable<TuyaProfile["fan"]>;

/** The fan feature's driver, on data points. */
export class MappedFan implements MappedPart, FanDriver {
  readonly #map: FanMap;
  readonly #writer: Writer;
  readonly #mcu: TuyaMcu;
  readonly #fan: Fan;

  constructor(services: Services, writer: Writer, mcu: TuyaMcu, map: FanMap) {
    this.#map = map;
    this.#writer = writer;
    this.#mcu = mcu;
    this.#fan = new Fan(services, () => this);
  }

  get abilities(): FanAbilities {
    const { speeds, direction, auto } = this.#map;
    return { speeds, reverse: !!direction, auto: !!auto, celsius: false };
  }

  /** An enum counts its speeds from 0. */
  private get speedOffset(): number {
    return this.#map.speed.type === "enum" ? 1 : 0;
  }

  check(): void {
    this.#writer.check();
  }

  /** Only what was asked for is written: the rest of the target may be behind the fan's own remote. */
  apply(_target: FanState, { on, speed, reverse, auto }: Partial<FanState>): void {
    const map = this.#map;
    const writer = this.#writer;
    if (on !== undefined) writer.write(map.power, on);
    if (speed !== undefined) writer.write(map.speed, speed - this.speedOffset);
    if (reverse !== undefined) writer.write(map.direction!, reverse);
    if (auto !== undefined) writer.write(map.auto!, auto);
  }

  take(point: DataPoint): boolean {
    const change = this.changeFor(point);
    if (change && !this.#mcu.willWrite(point.id)) this.#fan.adopt(change);
    return change !== undefined;
  }

  private changeFor(point: DataPoint): Partial<FanState> | undefined {
    const { power, speed, speeds, direction, auto } = this.#map;
    if (matches(power, point)) return { on: numberOf(point) !== 0 };
    if (matches(direction, point)) return { reverse: numberOf(point) !== 0 };
    if (matches(auto, point)) return { auto: numberOf(point) !== 0 };
    if (!matches(speed, point)) return undefined;
    const level = (valueOf(point, speed) as number) + this.speedOffset;
    // Some fans report a speed of 0 while they are off.
    return level > 0 ? { speed: Math.max(1, Math.min(speeds, Math.round(level))) } : {};
  }
}
