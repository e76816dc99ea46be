import { openRelay, type Relay, type RelayWiring } from "../../../drivers/io/relay.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { numbered, type Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { BaseServices } from "../../core/services.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Switched, SwitchGuard } from "../../firmware/device.js";
import type { BaseIo } from "../../platform/io.js";
import type { RelayMemory } from "./relay-memory.js";
import { MAX_AUTO_OFF_SECONDS, POWER_ON_OPTIONS, RELAY_SECTIONS } from "./settings.js";

const RELAY = frozen({ id: "relay", name: "Relay", kind: "switch", deviceClass: "outlet" });
const OWNED_RELAY = frozen({ ...RELAY, kind: "binary_sensor", deviceClass: "power", category: "diagnostic" });
const POWER_ON = frozen({
  id: "power_on",
  name: "Power-on state",
  kind: "select",
  category: "config",
  options: POWER_ON_OPTIONS,
});
const AUTO_OFF = frozen({
  id: "auto_off",
  name: "Auto-off",
  kind: "number",
  category: "config",
  deviceClass: "duration",
  unit: "s",
  min: 0,
  max: MAX_AUTO_OFF_SECONDS,
  step: 1,
});

interface SwitchOptions {
  readonly io: BaseIo;
  readonly wiring: RelayWiring;
  readonly index: number;
  readonly memory: RelayMemory;
  /** It must start open. */
  readonly tripped: boolean;
  /** A thermostat switches it, and users only see it. */
  readonly owned: boolean;
}

/** One relay, as the user sees it. */
export class Switch implements Control, Switched {
  readonly index: number;
  guard: SwitchGuard | undefined;
  readonly #services: BaseServices;
  readonly #memory: RelayMemory;
  readonly #relay: Relay;
  readonly #entity: Entity;
  #released = false;
  #autoOffMs = 0;
  #autoOff: TimerId | undefined;

  constructor(services: BaseServices, { io, wiring, index, memory, tripped, owned }: SwitchOptions) {
    const { clock, entities, lifecycle, settings } = services;
    const section = RELAY_SECTIONS[index]!;
    const powerOn = owned ? "off" : settings.get(section).powerOn;
    const closed =
      !tripped && (lifecycle.warm || powerOn === "last" ? memory.wasClosed(index) : powerOn === "on");
    this.#relay = openRelay({ io, clock, wiring, closed });
    this.#services = services;
    this.#memory = memory;
    this.index = index;
    this.#entity = owned
      ? entities.add(numbered(OWNED_RELAY, index), closed)
      : entities.add(numbered(RELAY, index), closed, this);
    memory.note(index, closed);
    if (owned) return;
    addSettingEntity(services, numbered(POWER_ON, index), section, "powerOn");
    addSettingEntity(services, numbered(AUTO_OFF, index), section, "autoOff");
    settings.follow(section, ({ autoOff }) => {
      if (autoOff * 1000 === this.#autoOffMs) return;
      this.#autoOffMs = autoOff * 1000;
      this.restartAutoOff();
    });
  }

  get closed(): boolean {
    return this.#entity.value === true;
  }

  get mayCloseByItself(): boolean {
    return !this.#released && !this.guard?.checkClose(true);
  }

  /** For a change of board, after which the pin may mean something else. */
  release(): void {
    this.set(false);
    this.#relay.close();
    this.#released = true;
  }

  check(value: Value, automatic: boolean): void {
    const reason = this.#released
      ? "the profile has changed; restart first"
      : value && this.guard?.checkClose(automatic);
    if (reason) throw new Refusal(`${this.#entity.description.id}: ${reason}`, 409);
  }

  /** Switching on what is already on starts the auto-off time again. */
  set(value: Value): void {
    const closed = value === true;
    this.#relay.write(closed);
    this.guard?.onCommand(closed);
    this.#memory.note(this.index, closed);
    this.#entity.report(closed);
    this.restartAutoOff();
  }

  private restartAutoOff(): void {
    const { clock } = this.#services;
    clock.cancel(this.#autoOff);
    const running = this.closed && this.#autoOffMs > 0;
    this.#autoOff = running ? clock.after(this.#autoOffMs, () => this.set(false)) : undefined;
  }
}
