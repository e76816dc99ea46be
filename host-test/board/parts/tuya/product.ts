import { sameData } from "../../../../modules/core/data/frozen.js";
import type { TuyaProfile } from "../../../../modules/features/tuya/profile.js";
import type { VirtualClock } from "../../clock.js";
import type { FanMotor, FanTruth } from "../shared/fan-motor.js";
import type { Mains } from "../../mains.js";
import { numberPoint, TuyaMcuEmulator, type Point } from "./mcu.js";

interface Place {
  readonly dp: number;
  readonly type: Point["type"];
  readonly scale?: number;
  readonly offset?: number;
  readonly fahrenheit?: boolean;
}

const THERMOSTAT_MS = 1000;
const SCHEDULE_BYTES = 54;

/** The product that a profile describes, and two data points that it does not: a schedule and fault bits. */
export class TuyaProduct {
  readonly mcu: TuyaMcuEmulator;
  readonly fan: FanMotor | undefined;
  readonly #profile: TuyaProfile;
  readonly #mains: Mains;
  #stop: (() => void) | undefined;

  constructor(clock: VirtualClock, mains: Mains, profile: TuyaProfile) {
    const { fan, climate, entities, baud } = profile;
    const mcu = (this.mcu = new TuyaMcuEmulator(clock, profile, baud === "115200" ? 115200 : 9600));
    this.#profile = profile;
    this.#mains = mains;
    const parts = [
      fan?.power,
      fan?.direction,
      fan?.auto,
      fan?.oscillation,
      climate?.power,
      climate?.mode,
      climate?.action,
    ];
    for (const place of [...parts, climate?.preset, climate?.fanMode, ...entities]) {
      if (!place) continue;
      const { dp, type } = place;
      mcu.points.set(dp, type === "raw" || type === "string" ? { type, bytes: [] } : numberPoint(type, 0));
    }
    const schedule = Array.from({ length: SCHEDULE_BYTES }, (_, index) => index);
    if (!mcu.points.has(101)) mcu.points.set(101, { type: "raw", bytes: schedule });
    if (!mcu.points.has(110)) mcu.points.set(110, { type: "bitmap", bytes: [0] });
    if (fan) this.fan = this.#buildFan(fan);
    if (climate) {
      this.#set(climate.target, 21);
      mcu.onChange = () => this.#regulate();
      const timer = clock.set(mcu.onChange, THERMOSTAT_MS, THERMOSTAT_MS);
      this.#stop = () => clock.clear(timer);
      this.#regulate();
    }
  }

  get truth(): object {
    const { network, time, writes, points } = this.mcu;
    const { climate } = this.#profile;
    const values: Record<number, number | number[]> = {};
    for (const [id, { type, bytes }] of points)
      values[id] = type === "raw" || type === "string" ? bytes : this.mcu.number(id);
    const thermostat = climate && {
      on: this.#get(climate.power) !== 0,
      target: this.#get(climate.target),
      heating: this.#heating,
    };
    return { network, time, writes, dataPoints: values, thermostat };
  }

  /** A profile that differs only in its other entities describes the same product, which carries on. */
  giveWayTo(next: TuyaProduct | undefined): void {
    this.#stop?.();
    if (!next || !sameData({ ...this.#profile, entities: 0 }, { ...next.#profile, entities: 0 })) return;
    for (const [id, point] of this.mcu.points) next.mcu.points.set(id, point);
    next.mcu.writes = this.mcu.writes;
  }

  /** A fan stays off after a power cut; a thermostat carries on. */
  losePower(): void {
    const { fan } = this.#profile;
    if (fan) this.mcu.points.set(fan.power.dp, numberPoint(fan.power.type, 0));
    this.mcu.restart();
  }

  get #heating(): boolean {
    const { power, target } = this.#profile.climate!;
    return this.#get(power) !== 0 && this.#mains.celsius < this.#get(target);
  }

  #get({ dp, scale = 1, offset = 0, fahrenheit }: Place): number {
    const value = this.mcu.number(dp) * scale + offset;
    return fahrenheit ? ((value - 32) * 5) / 9 : value;
  }

  #set({ dp, type, scale = 1, offset = 0, fahrenheit }: Place, value: number): void {
    const own = fahrenheit ? (value * 9) / 5 + 32 : value;
    this.mcu.change(dp, numberPoint(type, Math.round((own - offset) / scale)));
  }

  #regulate(): void {
    const { current, action } = this.#profile.climate!;
    if (current) this.#set(current, this.#mains.celsius);
    if (action) this.#set(action, Math.max(0, action.names.indexOf(this.#heating ? "heating" : "idle")));
  }

  #buildFan({ power, speed, direction }: NonNullable<TuyaProfile["fan"]>): FanMotor {
    const first = speed.type === "enum" ? 1 : 0;
    const read = (): FanTruth => ({
      running: this.#get(power) !== 0,
      speed: Math.round(this.#get(speed)) + first,
      reverse: direction && this.#get(direction) !== 0,
    });
    this.#set(speed, 1 - first);
    return {
      get truth(): FanTruth {
        return read();
      },
      usePanel: (change) => {
        if (change.running !== undefined) this.#set(power, Number(change.running));
        if (change.speed !== undefined) this.#set(speed, change.speed - first);
        if (change.reverse !== undefined && direction) this.#set(direction, Number(change.reverse));
      },
    };
  }
}
