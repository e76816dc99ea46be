/** What a device promises, whatever happens to it. */
import type { JsonObject } from "../../../modules/core/data/json.js";
import { EMULATORS } from "../parts.js";
import { RIG_TOPIC } from "../rig.js";
import type { Happening, Life } from "./life.js";
import { HIGHEST_PRICE, LOWEST_PRICE } from "./uses.js";

/** Who may report that its chip is away. Any other error in the log is a contained exception. */
const CHIPS = ["meter:", "mcu:", "probes:"];
/** A meter's error, and one step of a total. */
const [SHARE, STEP_WH] = [1.005, 10];

interface Outputs {
  readonly states: string;
  readonly moves: string;
  readonly cleaning: boolean;
}

export class Watch {
  readonly #life: Life;
  readonly #totals: Record<string, number> = {};
  /** The totals of imported energy, one for each outlet. */
  readonly #imports: string[];
  readonly #startWh: number;
  #overlap = "";

  constructor(life: Life) {
    const { board } = life.rig.device;
    const { relays, profile, trace } = board;
    const add = trace.add.bind(trace);
    const groups = life.hasKey("cover") ? [[1, 2]] : (profile.interlock ?? []);
    this.#life = life;
    for (const { id, stateClass } of life.must<{ id: string; stateClass?: string }[]>("GET", "/entities"))
      if ((stateClass === "total_increasing" && !/_(today|month)$/.test(id)) || id === "cost_total")
        this.#totals[id] = 0;
    this.#imports = Object.keys(this.#totals).filter((id) => /^energy\d*$/.test(id));
    this.#startWh = this.countedWh(life.must("GET", "/state"));
    // This is called from within the firmware, which would contain an exception.
    const value: typeof add = (part, on) => {
      add(part, on);
      for (const group of groups)
        if (group.filter((number) => relays[number - 1]!.closed).length > 1) this.#overlap = group.join();
    };
    // The SDK freezes prototypes, so a method cannot be replaced by assignment.
    Object.defineProperty(trace, "add", { value });
  }

  /** Runs a happening and then `settle`, and checks every promise. */
  over({ outputs, boots = 0 }: Happening, run: () => void, settle: () => void): void {
    const life = this.#life;
    const { device } = life.rig;
    const [before, bootsBefore] = [this.outputs(), device.boots];
    run();
    if (device.boots > bootsBefore && this.#totals.cost_total) this.#totals.cost_total -= this.costAtRisk();
    if (device.wifi.reach === "yes" && device.slots.program === "main") this.checkTotals();
    settle();
    const after = this.outputs();
    life.check(!this.#overlap, `the interlocked relays ${this.#overlap} were on together`);
    const same = after.states === before.states && (before.cleaning || !after.cleaning);
    life.check(
      outputs === "free" || (same && (outputs === "return" || after.moves === before.moves)),
      `an output moved: ${JSON.stringify(before)} became ${JSON.stringify(after)}`,
    );
    life.check(device.boots - bootsBefore <= boots && device.crashes === life.crashes, "it restarted");
    this.checkHealth();
    this.checkTotals();
  }

  /** Totals are saved by the Wh. A utility meter's last minute may also be priced anew, as part of the outage. */
  private costAtRisk(): number {
    const life = this.#life;
    const minuteWh = life.hasKey("utility") ? life.rig.device.mains.watts / 60 : 0;
    return (HIGHEST_PRICE * this.#imports.length + (HIGHEST_PRICE - LOWEST_PRICE) * minuteWh) / 1000;
  }

  private outputs(): Outputs {
    const { board } = this.#life.rig.device;
    const { relays, fan } = board;
    const { mcu, vacuum } = Object.assign({}, ...EMULATORS.map(({ truth }) => truth?.(board))) as Record<
      string,
      JsonObject | undefined
    >;
    return {
      states: [relays.map(({ closed }) => +closed), fan?.truth.running, fan?.truth.speed].join(),
      moves: [relays.map(({ moves }) => moves), vacuum ? 0 : mcu?.writes].join(),
      // A robot ends its work by itself, and is asked for its areas with writes.
      cleaning: vacuum?.activity === "cleaning",
    };
  }

  private checkHealth(): void {
    const life = this.#life;
    const { broker, device, log } = life.rig;
    life.check(device.slots.program === "main", "it is not back in its firmware");
    life.check(broker.retained.get(`${RIG_TOPIC}/availability`) === "online", "it is not back on the broker");
    const { faults } = life.must<{ faults: string[] }>("GET", "/info");
    life.check(faults.length === 0, `it has the fault ${faults.join()}`);
    const errors = log!
      .splice(0)
      .filter((line) => line.startsWith("E ") && !CHIPS.includes(line.split(" ")[2]!));
    life.check(errors.length === 0, `it logged ${errors[0]}`);
  }

  private checkTotals(): void {
    const life = this.#life;
    const state = life.must("GET", "/state");
    for (const id in this.#totals) {
      const total = Number(state[id] ?? this.#totals[id]);
      life.check(total >= this.#totals[id]!, `${id} fell from ${this.#totals[id]} to ${total}`);
      this.#totals[id] = total;
    }
    const { importedWh } = life.rig.device.mains;
    const counted = this.countedWh(this.#totals) - this.#startWh;
    const step = "set_energy" in state ? this.#imports.length : STEP_WH;
    life.check(counted <= importedWh * SHARE + step, `it counted ${counted} Wh of ${importedWh}`);
    const cost = state.cost_total;
    // The cost is shown to a cent.
    const [least, most] = [(LOWEST_PRICE * counted) / 1000 - 0.02, (HIGHEST_PRICE * counted) / 1000 + 0.02];
    if (typeof cost === "number") life.check(cost >= least && cost <= most, `${counted} Wh cost ${cost}`);
  }

  private countedWh(totals: JsonObject): number {
    return this.#imports.reduce((sum, id) => sum + 1000 * Number(totals[id]), 0);
  }
}
