import type { Description, Value } from "../../core/entities/description.js";
import type { Control, Entities, Entity } from "../../core/entities/entities.js";
import { fromBinary, isText, sizeOf, toBinary } from "./binary-value.js";
import type { RemoteProfile } from "./profile.js";
import { settableAs } from "./value-entity.js";

export interface RemoteOwner {
  /** Throws a Refusal if a write could not go out soon. */
  checkReachable(id: string): void;
  wake(): void;
}

function describe(profile: RemoteProfile): Description {
  const { id, name = id, type, multiply, unit, deviceClass } = profile;
  const numeric = type !== "boolean" && !isText(profile);
  let description: Description;
  if (profile.write) description = settableAs(id, name, profile, multiply);
  else if (numeric) description = { id, name, kind: "sensor", decimals: 6 };
  else description = { id, name, kind: type === "boolean" ? "binary_sensor" : "sensor" };
  return Object.assign(description, unit && { unit }, deviceClass && { deviceClass });
}

/** Another device's characteristic, as an entity. */
export class Remote implements Control {
  readonly profile: RemoteProfile;
  readonly entity: Entity;
  /** 0 until it has been looked for, and -1 if the peer lacks it. */
  handle = 0;
  properties = 0;
  /** The handle that is still to be written to for notifications, or 0. */
  subscription = 0;
  readAt = Infinity;
  /** The one write that waits. A later one replaces it. */
  output: Uint8Array | undefined;
  readonly #owner: RemoteOwner;

  constructor(entities: Entities, profile: RemoteProfile, owner: RemoteOwner) {
    this.profile = profile;
    this.#owner = owner;
    this.entity = entities.add(describe(profile), null, profile.write ? this : undefined);
  }

  check(value: Value): void {
    this.encode(value);
    this.#owner.checkReachable(this.profile.id);
  }

  set(value: Value): void {
    this.output = this.encode(value);
    this.#owner.wake();
  }

  /** Bytes that do not fit the type make the value unknown. */
  receive(bytes: Uint8Array): void {
    const { profile } = this;
    const { offset, multiply } = profile;
    if (offset !== undefined)
      bytes = bytes.subarray(offset, isText(profile) ? undefined : offset + sizeOf(profile));
    const value = fromBinary(profile, bytes) ?? null;
    this.entity.report(
      multiply && typeof value === "number" ? Number((value * multiply).toPrecision(12)) : value,
    );
  }

  /** A write that has not gone out is dropped, so that nothing switches when the peer comes back. */
  reset(keepValue: boolean): void {
    this.handle = this.subscription = 0;
    this.readAt = Infinity;
    this.output = undefined;
    if (!keepValue) this.entity.report(null);
  }

  private encode(value: Value): Uint8Array {
    const { profile } = this;
    if (profile.multiply) {
      value = (value as number) / profile.multiply;
      if (profile.type.includes("int")) value = Math.round(value);
    }
    return toBinary(profile, value, profile.id);
  }
}
