import type { FanAbilities, FanDriver, FanState } from "../../../drivers/fans/fan.js";
import { numberOf, type DataPoint } from "../../../drivers/tuya/data-points.js";
import type { TuyaMcu } from "../../../drivers/tuya/mcu.js";
import { frozen } from "../../core/data/frozen.js";
import type { Scalar } from "../../core/entities/description.js";
import type { Services } from "../../core/services.js";
import { Fan } from "../shared/fan.js";
import type { TuyaProfile } from "./profile.js";
import { flagOf, valueOf, type MappedPart, type Mapping, type Writer } from "./values.js";

type FanMap = NonNullable<TuyaProfile["fan"]>;

/** In the order of `mappings`. */
const KEYS = frozen(["on", "speed", "reverse", "auto", "oscillating"]);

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
    const { speeds, direction, auto, oscillation } = this.#map;
    return {
      speeds,
      reverse: !!direction,
      auto: !!auto,
      oscillation: !!oscillation,
      celsius: false,
      reports: true,
    };
  }

  /** An enum counts its speeds from 0. */
  private get speedOffset(): number {
    return this.#map.speed.type === "enum" ? 1 : 0;
  }

  check(): void {
    this.#writer.check();
  }

  /** Only what was asked for is written: the rest of the target may be behind the fan's own remote. */
  apply(_target: FanState, { on, speed, reverse, auto, oscillating }: Partial<FanState>): void {
    const map = this.#map;
    const writer = this.#writer;
    if (on !== undefined) writer.write(map.power, on);
    if (speed !== undefined) writer.write(map.speed, speed - this.speedOffset);
    if (reverse !== undefined) writer.write(map.direction!, reverse);
    if (auto !== undefined) writer.write(map.auto!, auto);
    if (oscillating !== undefined) writer.write(map.oscillation!, oscillating);
  }

  get mappings(): readonly (Mapping | undefined)[] {
    const { power, speed, direction, auto, oscillation } = this.#map;
    return [power, speed, direction, auto, oscillation];
  }

  read(mapping: Mapping, point: DataPoint): Scalar | undefined {
    const { speed, speeds, direction } = this.#map;
    if (mapping === direction && numberOf(point) >>> 1) return undefined;
    if (mapping !== speed) return flagOf(point, mapping);
    const level = Number(valueOf(point, speed)) + this.speedOffset;
    // Some fans report a speed of 0 while they are off.
    if (level === 0) return this.#fan.state.speed;
    return level > 0 && Math.round(level) <= speeds ? Math.max(1, Math.round(level)) : undefined;
  }

  show(mapping: Mapping, value: Scalar): void {
    const key = KEYS[this.mappings.indexOf(mapping)]!;
    if (value === null) this.#fan.forget(key);
    else if (!this.#mcu.willWrite(mapping.dp)) this.#fan.adopt({ [key]: value });
  }
}
