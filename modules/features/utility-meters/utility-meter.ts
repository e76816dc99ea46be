import { levelOf } from "../../../drivers/driver.js";
import { DsmrFramer } from "../../../drivers/utility/dsmr-framer.js";
import type { Frame, FrameListener, Problem } from "../../../drivers/utility/frame.js";
import type { Framer } from "../../../drivers/utility/framer.js";
import { MeterPort } from "../../../drivers/utility/port.js";
import { SmlFramer } from "../../../drivers/utility/sml-framer.js";
import { fromHex } from "../../core/data/bytes.js";
import { frozen } from "../../core/data/frozen.js";
import type { Services } from "../../core/services.js";
import type { SectionValues } from "../../core/settings/sections.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Digital } from "../../platform/io.js";
import type { Platform } from "../../platform/platform.js";
import type { History } from "../shared/history/history.js";
import { HistoryFeed } from "./history-feed.js";
import { lineFormats } from "./line-formats.js";
import { MeterEntities } from "./meter-entities.js";
import { Pacer } from "./pacer.js";
import type { UtilityProfile } from "./profile.js";
import { reportPieces } from "./report.js";
import { TotalGuard } from "./total-guard.js";

/** The line format that last gave a frame. */
export const LINE_RECORD = frozen({ key: "meterLine", version: 1 });
/** Three of the slowest meters' telegrams. */
const SILENCE_MS = 30_000;
/** Luxembourg's, which is the same in every meter. */
const PUBLIC_AUTH_KEY = "00112233445566778899aabbccddeeff";

const PROBLEMS = frozen({
  checksum: "a frame had a bad checksum",
  incomplete: "a frame broke off",
  malformed: "a frame was malformed",
  "too long": "a frame was longer than meter.maxFrameLength",
  "no key": "the meter encrypts its telegrams; enter the key from your grid operator as meter.key",
  "wrong key": "wrong key: meter.key or meter.authKey does not fit, or the telegram was damaged",
  "unknown list": "the meter names none of its values, and their order is not one that is known",
  "other meter": "the frames are from another meter than meter.serverId",
  "unknown protocol":
    "bytes arrive, but in no protocol that this profile reads; check the profile, and meter.baud if it is set",
  silence: "no frames from the meter; check the wiring, and that its port is switched on",
});

const FORGET = frozen({
  id: "forget_sensors",
  name: "Forget unused sensors",
  kind: "button",
  category: "config",
  disabledByDefault: true,
});

/** Reads a utility's meter through its P1 or HAN port, or its optical SML interface. */
export class UtilityMeter implements FrameListener {
  readonly #services: Services;
  readonly #platform: Platform;
  readonly #wiring: UtilityProfile;
  readonly #entities: MeterEntities;
  readonly #guard: TotalGuard;
  readonly #pacer: Pacer;
  readonly #feed: HistoryFeed | undefined;
  readonly #request: Digital | undefined;
  #port: MeterPort | undefined;
  #savedFormat: unknown;
  #serverId = "";
  #intervalMs = 0;
  #sweeper: TimerId | undefined;
  /** Runs while frames are not wanted. */
  #pause: TimerId | undefined;
  #last: Frame | undefined;
  #identification = "";
  #frames = 0;
  #framesAtSweep = 0;
  #errors = 0;
  /** A frame has come since the last sweep that was of no use. */
  #refused = false;
  /** Since the last frame. */
  #problem: keyof typeof PROBLEMS | undefined;
  #logged: keyof typeof PROBLEMS | undefined;

  constructor(services: Services, platform: Platform, wiring: UtilityProfile) {
    const { entities, lifecycle, log, records, settings, status } = services;
    const { Digital } = platform.io;
    const { request } = wiring;
    this.#services = services;
    this.#platform = platform;
    this.#wiring = wiring;
    this.#savedFormat = records.read(LINE_RECORD);
    this.#request =
      request &&
      new Digital({ pin: request.pin, mode: Digital.Output, initialValue: levelOf(request, true) });
    try {
      this.#feed = new HistoryFeed(services, platform.openFlash("history"));
    } catch (error) {
      log.error("history", error);
      status.setFault("history", true);
    }
    this.#guard = new TotalGuard(services, this.#feed);
    this.#pacer = new Pacer(services);
    this.#entities = new MeterEntities(services, this.#guard, this.#pacer);
    entities.add(FORGET, null, {
      set: () => {
        this.#entities.forgetUnused();
        lifecycle.restart("to forget sensors");
      },
    });
    settings.follow("meter", (values) => this.configure(values));
  }

  get history(): History | undefined {
    return this.#feed?.history;
  }

  report(): Generator<string, void> {
    const head = {
      frames: this.#frames,
      errors: this.#errors,
      problem: this.#problem ? PROBLEMS[this.#problem] : null,
      line: this.#port?.format ?? null,
      identification: this.#identification || null,
      held: this.#guard.held,
    };
    return reportPieces(head, this.#last);
  }

  onFrame(frame: Frame): void {
    try {
      this.confirmLine();
      this.#identification = frame.identification || this.#identification;
      if (this.#serverId !== "" && frame.identification !== this.#serverId) return this.note("other meter");
      this.#frames++;
      this.#last = frame;
      if (this.#problem) this.setFault(undefined);
      this.#problem = undefined;
      if (!this.#pause || frame.precious) this.use(frame);
    } catch (error) {
      this.#services.log.error("meter", error);
    }
  }

  onProblem(problem: Problem): void {
    const aboutKey = problem === "no key" || problem === "wrong key";
    // Twice, since damage in transit looks like a wrong key.
    if (aboutKey && this.#problem === problem) this.setFault("meter key");
    if (aboutKey || problem === "unknown list") this.confirmLine();
    this.#errors++;
    this.note(problem);
  }

  private use(frame: Frame): void {
    const entities = this.#entities;
    entities.take(frame, this.#identification);
    const { watts, volts } = entities;
    if (!Number.isNaN(watts)) this.history?.add(watts, volts);
    if (this.#intervalMs > 0) this.setPause(this.#intervalMs);
  }

  /** 0 ends it. */
  private setPause(ms: number): void {
    const { clock } = this.#services;
    clock.cancel(this.#pause);
    this.#pause = ms > 0 ? clock.after(ms, () => this.endPause()) : undefined;
    this.#request?.write(levelOf(this.#wiring.request!, ms === 0));
  }

  private endPause(): void {
    this.#pause = undefined;
    this.setPause(0);
  }

  private confirmLine(): void {
    const port = this.#port!;
    port.confirm();
    if (port.format === this.#savedFormat) return;
    this.#savedFormat = port.format;
    this.#services.records.tryWrite(LINE_RECORD, port.format);
    this.#services.log.info("meter", `found at ${port.format}`);
  }

  /** A problem that goes on is logged once. */
  private note(problem: keyof typeof PROBLEMS): void {
    if (problem !== this.#logged) this.#services.log.warn("meter", PROBLEMS[problem]);
    this.#problem = this.#logged = problem;
    this.#refused = true;
  }

  private setFault(fault: "meter" | "meter key" | undefined): void {
    const { status } = this.#services;
    status.setFault("meter", fault === "meter");
    status.setFault("meter key", fault === "meter key");
  }

  private sweep(): void {
    this.#entities.sweep();
    if (this.#frames === this.#framesAtSweep && !this.#services.status.now.faults.includes("meter key")) {
      const problem = this.#problem;
      // What went wrong with the last bytes no longer matters once they have stopped.
      if (!this.#port?.heardInVain(3 * SILENCE_MS + this.#intervalMs) && !this.#refused) this.note("silence");
      else this.note(problem && problem !== "silence" ? problem : "unknown protocol");
      this.setFault("meter");
    }
    this.#framesAtSweep = this.#frames;
    this.#refused = false;
  }

  private configure(values: SectionValues<"meter">): void {
    const { clock } = this.#services;
    const wiring = this.#wiring;
    this.#serverId = wiring.protocol === "sml" ? values.serverId : "";
    this.#intervalMs = values.requestInterval * 1000;
    this.#pacer.intervalMs = values.reportInterval * 1000;
    this.#logged = undefined;
    this.setPause(0);
    clock.cancel(this.#sweeper);
    this.#sweeper = clock.every(SILENCE_MS + this.#intervalMs, () => this.sweep());
    this.#port?.close();
    // So that the old buffer can go before the new one is made.
    this.#port = undefined;
    this.#port = new MeterPort({
      Serial: this.#platform.io.Serial,
      clock,
      wiring,
      framer: this.createFramer(values),
      formats: lineFormats(wiring.protocol, values, this.#savedFormat),
      checkParity: values.checksum,
      timeoutMs: values.receiveTimeout,
    });
  }

  private createFramer({ maxFrameLength: capacity, checksum, key, authKey }: SectionValues<"meter">): Framer {
    if (this.#wiring.protocol === "sml") return new SmlFramer({ capacity, serverId: this.#serverId }, this);
    const { crypto } = this.#platform;
    const keys = { key: key === "" ? undefined : fromHex(key), authKey: fromHex(authKey || PUBLIC_AUTH_KEY) };
    return new DsmrFramer({ capacity, checksum, crypto, ...keys }, this);
  }
}
