import { Refusal } from "../../../modules/core/data/errors.js";
import { thawed } from "../../../modules/core/data/frozen.js";
import type { JsonObject } from "../../../modules/core/data/json.js";
import { encodeText } from "../../../modules/core/data/text.js";
import type { Pending } from "../../../modules/core/http/response.js";
import type { Scene } from "../control.js";
import { EMULATORS } from "../parts.js";
import { seededRandom } from "../random.js";
import { RIG_TOPIC, type Answer, type Rig } from "../rig.js";

export const MINUTE_MS = 60_000;
/** Longer than any back-off, run of a motor, or rest of a relay. */
export const SETTLE_MS = 3 * MINUTE_MS;

export interface Happening {
  /** `ms` is how long to last, for one that can choose. */
  readonly run: (ms: number) => void;
  /** By default no output may move. With `return` they may, and must end as they were. */
  readonly outputs?: "return" | "free";
  /** The most boots that it may cause. */
  readonly boots?: number;
}

/** By name. One that does not fit the board is false. */
export type Happenings = Record<string, Happening | false>;

/** What happenings do things with. */
export class Life {
  readonly rig: Rig;
  readonly random: () => number;
  /** The happening that is under way. */
  during = "the start";
  /** How many the soak itself has caused. */
  crashes = 0;

  constructor(rig: Rig, seed: number) {
    this.rig = rig;
    this.random = seededRandom(seed);
  }

  get epochMs(): number {
    const { lan, clock } = this.rig.device;
    return lan.epochMs + clock.now;
  }

  /** Whether the profile has this key, which may be one of a part that the image lacks. */
  hasKey(key: string): boolean {
    return (this.rig.device.board.profile as JsonObject)[key] !== undefined;
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  check(holds: boolean, what: string): void {
    if (!holds) throw new Error(`in ${this.during}, at ${this.rig.device.clock.now} ms: ${what}`);
  }

  /** It may be refused, as for a board that it does not fit. */
  ask(method: string, path: string, value?: unknown): Answer {
    const answer = this.rig.request(method, path, value === undefined ? "" : JSON.stringify(thawed(value)));
    this.check(answer.status >= 200 && answer.status < 500, `${path} gave ${answer.status} ${answer.text}`);
    return answer;
  }

  must<T = JsonObject>(method: string, path: string, value?: unknown): T {
    const { status, text } = this.ask(method, path, value);
    this.check(status === 200, `${path} gave ${status} ${text}`);
    return JSON.parse(text) as T;
  }

  publish(id: string, payload: string, retain = false): void {
    this.rig.broker.send(`${RIG_TOPIC}/${id}/set`, payload, retain);
  }

  /** A part's route of the bench. False if the part or its hardware is not there. */
  bench(path: string, value: object = {}): boolean {
    const scene: Scene = { device: this.rig.device, truth: () => ({}) };
    const route = EMULATORS.flatMap(({ routes = [] }) => routes).find((each) => each.path === path);
    if (!route?.receive) return false;
    try {
      (route.receive(scene, encodeText(JSON.stringify(thawed(value))), undefined as never) as Pending).wait(
        () => {},
      );
      return true;
    } catch (error) {
      if (error instanceof Refusal && error.status === 409) return false;
      throw error;
    }
  }

  crash(): void {
    this.crashes++;
    this.rig.device.crash("a soak's");
  }
}
