import { Led } from "../../../drivers/io/led.js";
import { openRelay, type Relay } from "../../../drivers/io/relay.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import type { Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { TimerId } from "../../core/time/clock.js";
import type { BaseDevice, Starting, SwitchGuard } from "../../firmware/device.js";
import type { Wiring } from "../../firmware/wiring.js";
import { deadlinesOf, pendingIn, retryKey } from "../shared/deadlines.js";
import { ofOutlet } from "../shared/outlets.js";
import type { Interlocks, Member } from "./interlocks.js";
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

/** With more relays than this, their settings and countdowns are not entities too. Those would take more of the heap than all else. */
export const MAX_WITH_OWN_ENTITIES = 8;

interface SwitchOptions {
  readonly wiring: Wiring["relays"][number];
  readonly index: number;
  readonly outlets: number;
  readonly memory: RelayMemory;
  /** If it is in a group. */
  readonly interlocks: Interlocks | undefined;
  /** The mains has not been away since `memory` last knew of this relay. */
  readonly warm: boolean;
  /** It must start open. */
  readonly tripped: boolean;
  /** A thermostat switches it, and users only see it. */
  readonly owned: boolean;
}

/** One relay, as the user sees it. */
export class Switch implements Control, Member {
  readonly index: number;
  readonly relay: Relay;
  readonly services: Starting<BaseDevice>;
  readonly #memory: RelayMemory;
  readonly entity: Entity;
  /** What is declared takes no heap unless it is set. */
  declare guard: SwitchGuard | undefined;
  declare private released?: true;
  declare private autoOffMs?: number;
  /** For the countdown or the auto-off, and when that ends by the clock. */
  declare private timer?: TimerId;
  declare offAt?: number;
  declare private counting?: boolean;
  declare private readonly interlocks?: Interlocks;
  declare private readonly led?: Pick<Relay, "write">;
  /** While its expander is away: the state that it will be given. */
  declare private wanted?: boolean;
  /** It has been switched since its expander went away. */
  declare private untold?: boolean;

  constructor(
    services: Starting<BaseDevice>,
    { wiring, index, outlets, memory, interlocks, warm, tripped, owned }: SwitchOptions,
  ) {
    const { clock, entities, expanders, lifecycle, settings } = services;
    const { io } = services.platform;
    const { expander, led } = wiring;
    const section = RELAY_SECTIONS[index]!;
    const powerOn = owned ? "off" : settings.get(section).powerOn;
    const restored = warm || powerOn === "last";
    const on =
      !tripped &&
      (restored ? memory.wasClosed(index) : powerOn === "on") &&
      (interlocks?.mayStartOn(index) ?? true);
    const closed = on && (interlocks?.mayStartClosed(index) ?? true);
    this.relay = expander
      ? expanders![expander - 1]!.output(wiring, closed)
      : openRelay({ io, clock, wiring, closed });
    this.services = services;
    this.#memory = memory;
    this.index = index;
    this.entity = owned
      ? entities.add(ofOutlet(OWNED_RELAY, index, outlets), on)
      : entities.add(ofOutlet(RELAY, index, outlets), on, this);
    if (on ? !warm || !memory.wasClosed(index) : memory.wasClosed(index))
      entities.recorder?.add(this.entity.description.id, on, warm ? "restart" : "power-on");
    memory.note(index, closed);
    if (interlocks) (this.interlocks = interlocks).add(this, on, closed);
    if (led) {
      this.led = led.expander ? expanders?.[led.expander - 1]!.output(led, on) : new Led(io.Digital, led);
      this.led?.write(on);
    }
    if (owned) return;
    if (outlets <= MAX_WITH_OWN_ENTITIES) {
      addSettingEntity(services, ofOutlet(POWER_ON, index, outlets), section, "powerOn");
      addSettingEntity(services, ofOutlet(AUTO_OFF, index, outlets), section, "autoOff");
    }
    const pending = pendingIn(services);
    // Without the trip it would not have come back on either.
    if (lifecycle.powerWasCut && powerOn === "off") pending?.clear(retryKey(index));
    const { autoOff } = settings.get(section);
    if (autoOff) this.autoOffMs = autoOff * 1000;
    // Whatever has switched it on, and also while a retry may yet do so.
    if (on || (tripped && (restored || powerOn === "on")))
      pending?.resume(this.countdownKey, (ms) => this.countDown(ms));
    else pending?.clear(this.countdownKey);
    // Also once a factory reset has erased the setting.
    const goesOn = on && restored && !this.counting;
    if (!(goesOn && pending?.resume(this.autoOffKey, (ms) => this.switchOffIn(ms)))) this.restartAutoOff();
  }

  /** Also while it waits for an interlock's break. */
  get closed(): boolean {
    return this.wanted ?? this.entity.value === true;
  }

  get countdownKey(): string {
    return `end${this.index}`;
  }

  get mayCloseByItself(): boolean {
    return !this.released && !this.guard?.checkClose(true);
  }

  onSettings(section: string): void {
    if (section !== RELAY_SECTIONS[this.index] || !this.entity.control) return;
    const ms = this.services.settings.get(RELAY_SECTIONS[this.index]!).autoOff * 1000;
    if (ms === (this.autoOffMs ?? 0)) return;
    this.autoOffMs = ms;
    this.restartAutoOff();
  }

  /** For a change of board, after which the pin may mean something else. */
  release(): void {
    this.set(false, "profile");
    this.relay.close();
    this.released = true;
  }

  check(value: Value, automatic: boolean, request?: JsonObject): void {
    const reason = this.released
      ? "the profile has changed; restart first"
      : value && (this.guard?.checkClose(automatic) || this.interlocks?.checkClose(this.index, request));
    const { id } = this.entity.description;
    if (reason) throw new Refusal(`${id}: ${reason}`, 409);
    // Nobody would repeat a rule's "off", so that is kept for the chip's return.
    if ((value || !automatic) && this.relay.expander?.check() === false)
      throw new Refusal(`${id}: its expander does not answer`, 503);
  }

  /** Switching on what is already on starts the auto-off time again, and leaves a countdown as it is. */
  set(value: Value, source = this.services.entities.source, countdownMs?: number): void {
    if (this.released) return;
    const { index, interlocks } = this;
    const wasClosed = this.closed;
    let closed = value === true;
    if (interlocks) closed = interlocks.write(index, closed);
    else this.relay.write(closed);
    this.services.deadlines?.clear(retryKey(index));
    this.guard?.onCommand(closed);
    if (!interlocks) this.#memory.note(index, closed);
    if (closed && countdownMs) this.countDown(countdownMs);
    // It runs on through a trip, or the retry would switch on for good.
    else if (closed ? !wasClosed && source !== "retry" : source !== "protection") this.endCountdown();
    const { entities } = this.services;
    const outer = entities.source;
    entities.source = source;
    try {
      this.report(closed);
    } finally {
      entities.source = outer;
    }
    this.restartAutoOff();
  }

  /** Leaves the relay as it is, to its auto-off if it has one. */
  cancelCountdown(): void {
    if (!this.counting) return;
    this.endCountdown();
    this.restartAutoOff();
  }

  report(closed = this.closed): void {
    this.led?.write(closed);
    const away = this.relay.expander?.answers === false;
    const asBefore = this.wanted === closed && !this.untold;
    if (away ? closed !== this.closed : this.untold) this.untold = away;
    if (away || this.wanted !== undefined) this.wanted = away ? closed : undefined;
    if (asBefore && !away) this.entity.learn(closed);
    else this.entity.report(away ? null : closed);
  }

  private get autoOffKey(): string {
    return `off${this.index}`;
  }

  /** A countdown takes the auto-off's place while it runs. */
  private restartAutoOff(): void {
    const ms = (this.closed && !this.counting && this.autoOffMs) || undefined;
    if (!this.counting && (ms || this.timer)) this.switchOffIn(ms);
    if (ms) deadlinesOf(this.services).set(this.autoOffKey, ms);
    else this.services.deadlines?.clear(this.autoOffKey);
    // Last, since what hears of it may give another command.
    this.services.countdowns?.show();
  }

  private countDown(ms: number): void {
    this.counting = true;
    this.switchOffIn(ms);
  }

  private endCountdown(): void {
    if (this.counting) this.counting = false;
    this.services.deadlines?.letGo(this.countdownKey);
  }

  private switchOffIn(ms: number | undefined): void {
    const { clock } = this.services;
    clock.cancel(this.timer);
    this.timer = this.offAt = undefined;
    if (ms !== undefined) {
      this.offAt = clock.now() + ms || 1;
      this.timer = clock.after(ms, () => this.set(false, this.counting ? "countdown" : "auto-off"));
    }
  }
}
