import { isObject, parseJson } from "../../core/data/json.js";
import { readNumber } from "../../core/data/loose.js";
import { encodeText } from "../../core/data/text.js";
import type { Parts } from "../../core/entities/description.js";
import type { Services } from "../../core/services.js";
import type { SectionValues } from "../../core/settings/sections.js";
import type { Switched } from "../../firmware/device.js";
import type { Profile } from "../../profiles/profile.js";
import { Climate } from "../shared/climate.js";

const INTERVAL_MS = 1000;
/** After a restart the relay stays as it was for this long, while the sensor's first reading is awaited. */
const FIRST_READING_MS = 60_000;
/** What lies outside is a sensor's error code. */
const PLAUSIBLE = Object.freeze({ min: -60, max: 150 });

/** Holds a temperature with one relay. In doubt the relay is open. */
export class Thermostat {
  readonly #services: Services;
  readonly #relay: Switched;
  readonly #climate: Climate;
  #settings!: SectionValues<"thermostat">;
  #message: number | undefined;
  #messageAt = 0;
  #awaited = true;
  #demand: boolean;
  #closed: boolean;
  #movedAt: number;

  constructor(services: Services, relay: Switched, { mode, min, max }: NonNullable<Profile["thermostat"]>) {
    const { clock, mailbox, settings } = services;
    this.#services = services;
    this.#relay = relay;
    this.#climate = new Climate(
      services,
      { id: "climate", name: "Thermostat", kind: "climate", min, max, step: 0.1, modes: ["off", mode] },
      { optimistic: true, restore: true, onCommand: (change) => this.onCommand(change) },
    );
    this.#demand = this.#closed = relay.closed;
    // It may have been running until the power went.
    this.#movedAt = this.#climate.state.mode === "off" ? -Infinity : clock.now();
    settings.follow("thermostat", (values) => {
      if (values.topic !== this.#settings?.topic) this.#message = undefined;
      this.#settings = values;
      mailbox.follow(values.topic, (text, retained) => this.onMessage(text, retained));
    });
    clock.every(INTERVAL_MS, () => this.regulate());
    this.regulate();
  }

  private onCommand({ mode }: Parts): void {
    // An off that a power cut could undo would leave a heater running unattended.
    if (mode !== undefined) this.#climate.saveNow();
    this.regulate();
  }

  /** A retained message may be of any age. */
  private onMessage(text: string, retained: boolean): void {
    if (retained) return;
    const value = text.trim().startsWith("{") ? parseJson(encodeText(text), "thermostat.topic") : text;
    this.#message = readNumber(isObject(value) ? value.temperature : value);
    this.#messageAt = this.#services.clock.now();
  }

  private measure(now: number): number | null {
    const { sensor, topic, staleAfter } = this.#settings;
    const fresh = now - this.#messageAt < staleAfter * 1000;
    const celsius = topic ? fresh && this.#message : this.#services.entities.read(sensor);
    return typeof celsius === "number" && celsius > PLAUSIBLE.min && celsius < PLAUSIBLE.max ? celsius : null;
  }

  private regulate(): void {
    const { clock, status } = this.#services;
    const { mode, target } = this.#climate.state;
    const { hysteresis, minOnTime, minOffTime } = this.#settings;
    const now = clock.now();
    const current = this.measure(now);
    this.#awaited &&= current === null && now < FIRST_READING_MS;
    this.noteMove(now);
    if (mode === "off" || (current === null && !this.#awaited)) this.switchOff();
    else if (current !== null) {
      const lack = Math.round(((target as number) - current) * (mode === "cool" ? -100 : 100)) / 100;
      if (Math.abs(lack) >= hysteresis) this.#demand = lack > 0;
      const rested = now - this.#movedAt >= 1000 * (this.#closed ? minOnTime : minOffTime);
      if (!this.#demand && (rested || !this.#closed)) this.switchOff();
      else if (this.#demand && !this.#closed && rested && this.#relay.mayCloseByItself) this.#relay.set(true);
    }
    this.noteMove(now);
    status.setFault("thermostat sensor", current === null && !this.#awaited);
    const running = mode === "cool" ? "cooling" : "heating";
    this.#climate.report({ current, action: mode === "off" ? "off" : this.#closed ? running : "idle" });
  }

  /** Also when the relay is open already: that calls off a retry that the protection has planned. */
  private switchOff(): void {
    this.#demand = false;
    if (this.#closed) this.#relay.set(false);
    else this.#relay.guard?.onCommand(false);
  }

  /** The protection moves the relay too. */
  private noteMove(now: number): void {
    if (this.#relay.closed === this.#closed) return;
    this.#closed = this.#relay.closed;
    this.#movedAt = now;
  }
}
