import { numberOf, type DataPoint } from "../../../drivers/tuya/data-points.js";
import { TuyaMcu, type McuHost, type NetworkState } from "../../../drivers/tuya/mcu.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Scalar } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { factoryReset } from "../../core/system/factory-reset.js";
import type { Platform } from "../../platform/platform.js";
import type { TuyaListener, TuyaPort } from "../shared/tuya-port.js";
import { Doubts } from "./doubts.js";
import { MappedClimate } from "./mapped-climate.js";
import { lightOf, MappedEntity } from "./mapped-entity.js";
import { MappedFan } from "./mapped-fan.js";
import type { TuyaProfile } from "./profile.js";
import { UnmappedPoints } from "./unmapped.js";
import { endOf, pointOf, valueOf, type MappedPart, type Mapping, type Writer } from "./values.js";

const MCU = frozen({
  id: "mcu",
  name: "MCU",
  kind: "binary_sensor",
  category: "diagnostic",
  deviceClass: "connectivity",
});

/** The way back in when the reset is locked or turned off. As with a button, it takes both the mains and a hand. */
const RESCUE = frozen({ requests: 3, withinMs: 60_000 });

/** A product that its own MCU runs. The MCU holds the state: nothing is restored to it. */
export class Tuya implements McuHost, Writer, TuyaPort {
  readonly mcu: TuyaMcu;
  declare listener?: TuyaListener;
  /** Hears of every data point that the MCU reports. */
  declare tap?: Pick<McuHost, "onDataPoint">;
  declare private resetRequests?: number;
  readonly #services: Services;
  readonly #platform: Platform;
  readonly #profile: TuyaProfile;
  readonly #connected: Entity;
  readonly #parts: MappedPart[] = [];
  readonly #unmapped = new UnmappedPoints();
  readonly #doubts: Doubts;

  constructor(services: Services, platform: Platform, profile: TuyaProfile) {
    const { calendar, clock, entities, status } = services;
    const baud = profile.baud === "auto" ? undefined : Number(profile.baud);
    this.#services = services;
    this.#platform = platform;
    this.#profile = profile;
    this.#doubts = new Doubts(clock);
    this.#connected = entities.add(MCU);
    const mcu = (this.mcu = new TuyaMcu({ Serial: platform.io.Serial, clock, wiring: profile, baud }, this));
    status.changes.subscribe((condition) => condition === "wifi" && mcu.networkChanged());
    calendar.changes.subscribe(() => mcu.timeChanged());
    entities.behind(this.#connected, () => this.addParts());
  }

  /** JSON, in pieces. */
  *report(): Generator<string, void> {
    const { online, product, line } = this.mcu;
    const head = JSON.stringify({ online, baud: line.baud, product, errors: line.parser.damaged });
    yield `${head.slice(0, -1)},"unmapped":[`;
    yield* this.#unmapped.report();
    yield "]}";
  }

  check(): void {
    if (this.mcu.silent) throw new Refusal("mcu: it does not answer", 503);
  }

  write(mapping: Mapping, value: Scalar): void {
    this.mcu.write(pointOf(mapping, value));
  }

  /** What a data point means to its entity. */
  decode(point: DataPoint, mapping: Mapping): Scalar | undefined {
    return valueOf(point, mapping);
  }

  onDataPoint(point: DataPoint): void {
    this.tap?.onDataPoint(point);
    let mapped = this.listener?.onDataPoint(point);
    for (const part of this.#parts)
      for (const mapping of part.mappings) {
        if (mapping?.dp !== point.id || mapping.type !== point.type) continue;
        mapped = true;
        this.take(part, mapping, point);
      }
    if (!mapped) this.#unmapped.note(point);
  }

  onSilence(silent: boolean): void {
    const { log, status } = this.#services;
    if (silent) {
      log.error("mcu", "it does not answer");
      for (const part of this.#parts)
        for (const mapping of part.mappings) if (mapping) part.show(mapping, null);
    } else log.info("mcu", `it answers at ${this.mcu.line.baud} baud`);
    this.listener?.onSilence(silent);
    this.#connected.report(!silent);
    status.setFault("mcu", silent);
  }

  onResetRequest(): void {
    const { clock, lifecycle, log, settings, status } = this.#services;
    const { reset } = this.#profile;
    log.info("mcu", "it asks for a reset");
    if (reset === "ignore") return;
    status.notePress(clock.now(), true);
    // An MCU that asks at every boot until it is paired would otherwise restart the setup for ever.
    if (reset !== "factory" || !settings.get("wifi").ssid) return;
    const { locked, resetHold } = settings.get("button");
    this.resetRequests = (this.resetRequests ?? 0) + 1;
    const rescued = !lifecycle.warm && clock.now() < RESCUE.withinMs && this.resetRequests >= RESCUE.requests;
    if (rescued || (!locked && resetHold > 0)) factoryReset(this.#services, true);
    else log.info("mcu", "no reset: the settings of the button forbid it");
  }

  onNotice(text: string): void {
    this.#services.log.warn("mcu", text);
  }

  network(): NetworkState {
    const { wifi } = this.#services.status.now;
    return wifi === "up" || wifi === "pairing" ? wifi : "down";
  }

  signal(): number | undefined {
    return this.network() === "up" ? this.#platform.wifi.signal() : undefined;
  }

  time(): number | undefined {
    return this.#services.calendar.now();
  }

  timeOffset(): number {
    const now = this.time();
    return now === undefined ? 0 : this.#services.calendar.offsetAt(now);
  }

  private addParts(): void {
    const services = this.#services;
    const profile = this.#profile;
    const { entities, status } = services;
    if (profile.fan) this.#parts.push(new MappedFan(services, this, this.mcu, profile.fan));
    if (profile.climate) this.#parts.push(new MappedClimate(services, this, profile.climate));
    for (const mapping of profile.entities) {
      if (!entities.find(mapping.id))
        this.#parts.push(new MappedEntity(entities, this, mapping, lightOf(mapping, profile.entities)));
      else {
        services.log.error("mcu", `data point ${mapping.dp}: the entity id ${mapping.id} is taken`);
        status.setFault("profile", true);
      }
    }
  }

  private take(part: MappedPart, mapping: Mapping, point: DataPoint): void {
    const { id, bytes } = point;
    const partial =
      mapping.start !== undefined &&
      this.#profile.entities.some((other) => other.dp === id && endOf(other) > bytes.length);
    const value = partial ? undefined : part.read(mapping, point);
    if (value !== undefined) {
      this.#doubts.settle(mapping);
      part.show(mapping, value);
    } else if (this.#doubts.raise(part, mapping)) {
      const sent = partial || bytes.length > 4 ? `a value of ${bytes.length} bytes` : numberOf(point);
      this.onNotice(`data point ${id}: ${sent} does not fit the profile`);
    }
  }
}
