import { messageOf } from "../../core/data/errors.js";
import { parseCommand } from "../../core/entities/commands.js";
import type { ClimateDescription, Parts, Scalar } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { LateRecord } from "../../core/storage/late-record.js";
import { entityRecord } from "../../core/storage/records.js";

const FIRST_TARGET = 20;

export interface ClimateOptions {
  /** Shows a command at once. Otherwise the state changes only through `report`. */
  readonly optimistic: boolean;
  /** Keeps the settings through a restart. Not for an appliance that remembers them itself. */
  readonly restore: boolean;
  /** May throw a Refusal. */
  readonly check?: () => void;
  /** Gets the parts that a command changes, after an optimistic state has taken them. */
  onCommand(change: Parts): void;
}

/** A climate entity, for whatever does the heating or cooling. */
export class Climate {
  readonly #entity: Entity;
  readonly #saved: LateRecord | undefined;

  constructor(services: Services, description: ClimateDescription, options: ClimateOptions) {
    const { id, min, max, modes, fanModes, swingModes, presets } = description;
    const state: Record<string, Scalar> = {
      mode: modes.includes("off") ? "off" : modes[0]!,
      target: Math.max(min, Math.min(max, FIRST_TARGET)),
      current: null,
      action: null,
    };
    if (fanModes) state.fanMode = fanModes[0]!;
    if (swingModes) state.swingMode = swingModes[0]!;
    if (presets) state.preset = presets[0]!;
    if (options.restore) {
      this.#saved = new LateRecord(services, entityRecord("c", id));
      const saved = this.#saved.read();
      for (const key in saved) {
        try {
          Object.assign(state, parseCommand(description, { [key]: saved[key] }, null));
        } catch (error) {
          services.log.warn("climate", `not restored: ${messageOf(error)}`);
        }
      }
    }
    this.#entity = services.entities.add(description, state, {
      check: options.check,
      set: (change) => {
        if (options.optimistic) this.report(change as Parts);
        options.onCommand(change as Parts);
      },
    });
  }

  get state(): Parts {
    return this.#entity.value as Parts;
  }

  saveNow(): void {
    this.#saved?.flush();
  }

  report(change: Parts): void {
    const old = this.state;
    const changed = Object.keys(change).filter((key) => change[key] !== old[key]);
    if (changed.length === 0) return;
    const state = { ...old, ...change };
    if (changed.some((key) => key !== "current" && key !== "action"))
      this.#saved?.write({ ...state, current: undefined, action: undefined });
    this.#entity.report(state);
  }
}
