import { isObject } from "../../core/data/json.js";
import type { Services } from "../../core/services.js";
import type { HistoryFeed } from "./history-feed.js";
import { channelOf, MBUS_CHANNELS, ROWS, SENSORS, TARIFFS } from "./sensors.js";
import { Total, TOTALS_RECORD, type Verdict } from "./total.js";
import { exactSum } from "./values.js";

const SAVE_MS = 3_600_000;
/** Spares the flash if two meters share a line. */
const EXCHANGE_MS = 60_000;

/** A total as one frame has it. */
export interface Claim {
  readonly row: number;
  readonly value: number | string;
  readonly time?: string;
  verdict?: Verdict;
  /** Where a new count began. */
  start?: number;
}

export function isBelieved({ verdict }: Claim): boolean {
  return verdict !== "held" && verdict !== "dead";
}

/** Every total passes here on its way to an entity and to the history. */
export class TotalGuard {
  readonly #services: Services;
  readonly feed: HistoryFeed | undefined;
  /** At most one for each row of SENSORS that is a total. */
  #totals: Total[] = [];
  /** By channel, with the electricity meter as 0. */
  readonly #ids: string[] = [];
  readonly #newIds: (string | undefined)[] = [];
  /** A bit for each channel whose id in this frame is not yet believed. */
  #strangers = 0;
  #exchanged = 0;
  #exchangedAt = -EXCHANGE_MS;
  #savedAt = 0;
  #changed = false;
  #saveNow = false;

  constructor(services: Services, feed: HistoryFeed | undefined) {
    this.#services = services;
    this.feed = feed;
    const stored = services.records.read(TOTALS_RECORD);
    const { totals, ids } = isObject(stored) ? stored : { totals: feed?.lastTotals(), ids: [] };
    for (const [id, value] of Object.entries(isObject(totals) ? totals : {}))
      if (Object.hasOwn(ROWS, id) && typeof value === "number")
        this.#totals.push(new Total(ROWS[id]!, value));
    if (Array.isArray(ids)) for (const id of ids.slice(0, MBUS_CHANNELS + 1)) this.#ids.push(`${id ?? ""}`);
    services.lifecycle.stopping.subscribe(() => this.#changed && this.save());
  }

  /** The sensors whose last reading was not believed. */
  get held(): string[] {
    return this.#totals.filter(({ doubted }) => doubted).map(({ row }) => SENSORS[row]!.id);
  }

  /** The same new id in two frames is another meter. */
  identify(channel: number, id: string): void {
    const known = this.#ids[channel];
    const before = this.#newIds[channel];
    if (id === known) return void (before && (this.#newIds[channel] = undefined));
    if (!/[^0]/.test(id)) return;
    if (known && (id !== before || this.#services.clock.now() - this.#exchangedAt < EXCHANGE_MS)) {
      this.#newIds[channel] = id;
      // An id that is different every time tells nothing.
      if (!before || id === before) this.#strangers |= 1 << channel;
      return;
    }
    if (known) this.#exchanged |= 1 << channel;
    this.#ids[channel] = id;
    this.#newIds[channel] = undefined;
    this.#saveNow = true;
  }

  /** Gives each of a frame's claims its verdict, and adds the sums of tariffs that the meter does not send. */
  judge(claims: Claim[]): void {
    const now = this.#services.clock.now();
    if (this.#exchanged) this.exchange(now);
    let newMeter = false;
    for (const claim of claims) {
      this.judgeOne(claim, now);
      newMeter ||= claim.verdict === "new count" && channelOf(claim.row) === 0;
    }
    // One total that counts anew vouches for the meter's others, which may stand, or be 0.
    if (newMeter)
      for (const claim of claims)
        if (claim.verdict === "held" && claim.start !== undefined && channelOf(claim.row) === 0)
          this.overrule(claim, "new count", now);
    this.book(claims, ROWS.energy!, now);
    this.book(claims, ROWS.energy_export!, now);
    this.#strangers = this.#exchanged = 0;
    if (this.#saveNow || (this.#changed && now - this.#savedAt >= SAVE_MS)) this.save();
  }

  keepOnly(wanted: (row: number) => boolean): void {
    this.#totals = this.#totals.filter(({ row }) => wanted(row));
    this.save();
  }

  private exchange(now: number): void {
    this.#exchangedAt = now;
    for (const total of this.#totals) total.replaced ||= (this.#exchanged & (1 << channelOf(total.row))) > 0;
    this.#services.log.info("meter", "a meter has a new id, so its totals start anew");
  }

  private totalOf(row: number): Total {
    for (const total of this.#totals) if (total.row === row) return total;
    const total = new Total(row);
    this.#totals.push(total);
    return total;
  }

  private judgeOne(claim: Claim, now: number): void {
    const { row, value, time } = claim;
    if (this.#strangers && this.#strangers & (1 << channelOf(row))) return void (claim.verdict = "held");
    const total = this.totalOf(row);
    const { value: before, agreedStart } = total;
    const verdict = (claim.verdict = total.judge(Number(value), time ? parseInt(time) || 0 : 0, now));
    this.#changed ||= total.value !== before;
    if (verdict === "follows" || verdict === "dead") return;
    if (verdict !== "held") {
      claim.start = verdict === "first" ? total.value : agreedStart;
      // After a gap the next save is soon enough: losing it only means catching up again.
      if (verdict === "caught up") return;
      this.#saveNow = true;
      this.feed?.gas?.onNewCount(SENSORS[row]!.id, claim.start! - before);
      return;
    }
    claim.start = total.agreedStart;
    // Once for each run of readings that agree, so that a stray one does not fill the log.
    if (agreedStart === undefined && claim.start !== undefined)
      this.#services.log.warn("meter", `${SENSORS[row]!.id} is held: ${value} cannot follow ${before}`);
  }

  private overrule(claim: Claim, verdict: Verdict, now: number): void {
    claim.verdict = verdict;
    this.totalOf(claim.row).believe(Number(claim.value), now);
    this.#saveNow = true;
  }

  private book(claims: Claim[], row: number, now: number): void {
    const claim = claims.find((each) => each.row === row) ?? this.sum(claims, row, now);
    if (!claim || !isBelieved(claim)) return;
    const anew = claim.verdict === "first" || claim.verdict === "new count";
    this.feed?.take(row === ROWS.energy_export, Number(claim.value), anew ? claim.start : undefined);
  }

  /** Only from a frame that has every tariff that has ever counted, each of them believed. */
  private sum(claims: Claim[], row: number, now: number): Claim | undefined {
    let sum: number | undefined;
    let start = 0;
    let vouched: Verdict | undefined;
    for (const total of this.#totals) {
      if (total.row <= row || total.row > row + TARIFFS) continue;
      const part = claims.find((each) => each.row === total.row);
      if (!part && (total.replaced || !total.value)) continue;
      if (!part || !isBelieved(part)) return undefined;
      sum = sum === undefined ? total.value : exactSum(sum, total.value);
      start += part.verdict === "new count" ? part.start! : total.value;
      if (part.verdict === "new count" || part.verdict === "caught up")
        vouched = vouched === "new count" ? vouched : part.verdict;
    }
    if (sum === undefined) return undefined;
    const claim: Claim = { row, value: sum };
    claims.push(claim);
    this.judgeOne(claim, now);
    if (vouched === "new count") claim.start = start;
    if (vouched) this.overrule(claim, vouched, now);
    return claim;
  }

  private save(): void {
    const { clock, records } = this.#services;
    const totals: Record<string, number> = {};
    for (const { row, value, replaced } of this.#totals)
      if (value >= 0 && !replaced) totals[SENSORS[row]!.id] = value;
    records.tryWrite(TOTALS_RECORD, { totals, ids: this.#ids });
    this.#savedAt = clock.now();
    this.#changed = this.#saveNow = false;
  }
}
