import { frozen } from "../../core/data/frozen.js";
import type { Parts } from "../../core/entities/description.js";
import type { SectionValues } from "../../core/settings/sections.js";
import { entityRecord } from "../../core/storage/records.js";
import type { Device, Starting, Switched } from "../../firmware/device.js";
import type { Profile } from "../../profiles/profile.js";
import { Climate } from "../shared/climate.js";
import { deadlinesOf, pendingIn, retryKey } from "../shared/deadlines.js";
import { isPlausible, readTemperature } from "./message.js";

const INTERVAL_MS = 1000;
/** After a restart the relay stays as it was for this long, while the sensor's first reading is awaited. */
const FIRST_READING_MS = 60_000;
/** The key under which the rest after the mode "off" outlasts a restart. */
const REST = "rest";
const PROBE = "probe_temperature";

/** The mode and the target. They must not outlast a factory reset, after which the sensor may be another. */
export const CLIMATE_RECORD = frozen({ ...entityRecord("c", "climate"), usersOwn: true });

/** Holds a temperature with one relay. In doubt the relay is open. */
export class Thermostat {
  readonly #services: Starting<Device>;
  readonly #relay: Switched;
  readonly #climate: Climate;
  #settings!: SectionValues<"thermostat">;
  #message: number | null = null;
  #messageAt = 0;
  #awaited = true;
  /** That there is no temperature has been logged. */
  #blind = false;
  #demand: boolean;
  #closed: boolean;
  #movedAt: number;

  constructor(
    services: Starting<Device>,
    relay: Switched,
    { mode, min, max }: NonNullable<Profile["thermostat"]>,
  ) {
    const { clock, mailbox, settings, status } = services;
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
      if (values.topic !== this.#settings?.topic || values.key !== this.#settings.key) this.#message = null;
      this.#blind = false;
      this.#settings = values;
      mailbox.follow(values.topic, (text, retained) => this.onMessage(text, retained));
    });
    pendingIn(services)?.resume(REST, (ms) => {
      if (this.#climate.state.mode === "off" && ms > 0)
        this.#movedAt = clock.now() + ms - 1000 * this.#settings.minOffTime;
    });
    status.milestones.subscribe(this.onMilestone, this);
    clock.every(INTERVAL_MS, () => this.regulate());
    this.regulate();
  }

  private onCommand({ mode }: Parts): void {
    // An off that a power cut could undo would leave a heater running unattended.
    if (mode !== undefined) this.#climate.saveNow();
    this.regulate();
    const rest = this.#movedAt + 1000 * this.#settings.minOffTime - this.#services.clock.now();
    if (mode === "off" && rest > 0) deadlinesOf(this.#services).set(REST, rest);
    else if (mode !== undefined) this.#services.deadlines?.clear(REST);
  }

  /** A change that waits to be saved would bring back what the reset has erased. */
  private onMilestone(milestone: string): void {
    if (milestone !== "reset") return;
    this.#climate.saveNow();
    this.#services.records.delete(CLIMATE_RECORD);
  }

  /** A retained message may be of any age. */
  private onMessage(text: string, retained: boolean): void {
    const celsius = retained ? undefined : readTemperature(text, this.#settings.key);
    if (celsius === undefined) return;
    this.#message = celsius;
    this.#messageAt = this.#services.clock.now();
  }

  private measure(now: number): number | null {
    const { topic, staleAfter } = this.#settings;
    const fresh = now - this.#messageAt < staleAfter * 1000;
    const celsius = topic
      ? fresh && this.#message
      : !this.unfitSensor() && this.#services.entities.read(this.sensor());
    return isPlausible(celsius) ? celsius : null;
  }

  /** On a board with no temperature of its own, the default stands for the first probe. */
  private sensor(): string {
    const { entities } = this.#services;
    const { sensor } = this.#settings;
    return sensor === "temperature" && !entities.find(sensor) && entities.find(PROBE) ? PROBE : sensor;
  }

  /** Why the entity can never give a temperature, if it cannot. */
  private unfitSensor(): string | undefined {
    const { entities } = this.#services;
    const sensor = this.sensor();
    const unit = entities.find(sensor)?.description.unit ?? "°C";
    if (entities.read(sensor) === undefined)
      return "is no entity of this device; for another device's, set thermostat.topic";
    if (sensor.startsWith("climate.")) return "is the thermostat itself";
    return unit.endsWith("C") ? undefined : `is in ${unit}, not °C`;
  }

  private noteBlind(blind: boolean): void {
    const { log, status } = this.#services;
    const { topic } = this.#settings;
    status.setFault("thermostat sensor", blind);
    if (blind && !this.#blind)
      log.warn(
        "thermostat",
        topic
          ? `no temperature on ${topic}; check thermostat.key`
          : `${this.sensor()} ${this.unfitSensor() ?? "gives no temperature"}`,
      );
    this.#blind = blind;
  }

  private regulate(): void {
    const { clock } = this.#services;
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
      else if (this.#demand && !this.#closed && rested && this.#relay.mayCloseByItself)
        this.#relay.set(true, "thermostat");
    }
    this.noteMove(now);
    this.#relay.resting = current === null || now - this.#movedAt < 1000 * minOffTime;
    this.noteBlind(current === null && !this.#awaited);
    const running = mode === "cool" ? "cooling" : "heating";
    this.#climate.report({ current, action: mode === "off" ? "off" : this.#closed ? running : "idle" });
  }

  /** Also when the relay is open already: that calls off a retry that the protection has planned. */
  private switchOff(): void {
    this.#demand = false;
    if (this.#closed) this.#relay.set(false, "thermostat");
    else this.#services.deadlines?.clear(retryKey(this.#relay.index));
  }

  /** The protection moves the relay too. */
  private noteMove(now: number): void {
    if (this.#relay.closed === this.#closed) return;
    this.#closed = this.#relay.closed;
    this.#movedAt = now;
  }
}
