import { encodeFrame, readFrames, type Frame } from "../../../drivers/vacuum/frames.js";
import {
  decodeShapes,
  encodeShapes,
  holdsOneShape,
  NO_GO,
  ONE_SPOT,
  SPOTS,
  WALLS,
  ZONES,
  type Cleaning,
} from "../../../drivers/vacuum/layouts.js";
import { fromHex, toHex } from "../../core/data/bytes.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen, sameData } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import { parse } from "../../core/data/schema.js";
import type { Entities, Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import type { Clock } from "../../core/time/clock.js";
import { areaOf, AREAS, checkShapes, shapeOf, type Area } from "./area-json.js";
import type { Outbox } from "./outbox.js";
import { KINDS, type AreasProfile, type Kind } from "./profile.js";

/** The most that is sent as one raw value. */
const MAX_FRAME_BYTES = 255;
/** Of frames that are not understood, the latest are kept. One value from the MCU can be this long. */
const MAX_HEARD_BYTES = 1024;
const MAX_HEARD = 8;
/** A change that is not reported in this time was lost or turned down. */
const CONFIRM_MS = 15_000;
const SETTERS = frozen({ walls: WALLS, noGo: NO_GO, zones: ZONES, spots: SPOTS });
/** The suction in a frame has these codes, whatever the data point's are. */
const SUCTIONS = frozen(["closed", "gentle", "normal", "strong", "max"]);
const NORMAL_SUCTION = 2;
/** Home Assistant takes no state of more than 255 characters. */
const FRAME = frozen({
  id: "frame",
  name: "Raw frame",
  kind: "text",
  maxBytes: 254,
  category: "diagnostic",
  disabledByDefault: true,
});

function kindSetBy(command: number): Kind | undefined {
  return command === ONE_SPOT ? "spots" : KINDS.find((kind) => SETTERS[kind] === command);
}

/** The robot's raw data point. The robot keeps the areas; this has only what it last reported. */
export class Areas {
  readonly #clock: Clock;
  readonly #entities: Entities;
  readonly #outbox: Outbox;
  readonly #profile: AreasProfile;
  readonly #frame: Entity;
  /** As they came, which takes the least heap and tells which layouts the robot uses. */
  #reports: Partial<Record<Kind, Frame>> = {};
  /** Sent, and not reported since. */
  #waiting: Kind[] = [];
  #sentAt = 0;
  readonly #heard: Uint8Array[] = [];
  #version: number | undefined;

  constructor(
    { clock, entities }: Pick<Services, "clock" | "entities">,
    outbox: Outbox,
    profile: AreasProfile,
  ) {
    this.#clock = clock;
    this.#entities = entities;
    this.#outbox = outbox;
    this.#profile = profile;
    this.#version = profile.version;
    this.#frame = entities.add(FRAME, "", {
      check: (text) => void this.checkRaw(text as string),
      set: (text) => this.sendRaw(text as string),
    });
  }

  /** A kind is null until the robot has reported it. */
  report(): JsonObject {
    const { kinds, dock, clearance } = this.#profile;
    const report: JsonObject = { dock: { ...dock }, clearance, waiting: this.waiting };
    for (const kind of kinds) report[kind] = this.areasOf(kind) ?? null;
    return report;
  }

  heard(): string[] {
    return this.#heard.map(toHex);
  }

  has(kind: Kind): boolean {
    return this.waiting.includes(kind) || !!this.areasOf(kind)?.length;
  }

  /** Replaces each kind that is given, or none if one is refused. It takes a report back, as saved or edited. */
  set({ dock, clearance, waiting, ...given }: JsonObject): void {
    const own = this.#profile;
    if (!sameData(dock ?? own.dock, own.dock) || (clearance ?? own.clearance) !== own.clearance)
      throw new Refusal("areas: dock and clearance are set in the profile");
    const asked = parse(AREAS, given, "areas");
    const kinds = KINDS.filter((kind) => asked[kind]);
    if (kinds.length === 0) throw new Refusal(`areas: needs one of ${KINDS.join(", ")}`);
    const suction = SUCTIONS.findIndex((name) => name === this.#entities.read("suction"));
    const cleaning = { passes: asked.passes, suction: suction < 0 ? NORMAL_SUCTION : suction };
    const frames = kinds.map((kind) => this.frameFor(kind, asked[kind]!, cleaning));
    this.#outbox.check();
    for (const frame of frames) {
      this.send(encodeFrame(frame));
      this.ask(frame.command, frame.version);
    }
    this.#waiting = KINDS.filter((kind) => kinds.includes(kind) || this.waiting.includes(kind));
    this.#sentAt = this.#clock.now();
  }

  sendRaw(text: string): void {
    this.send(this.checkRaw(text));
  }

  onSilence(silent: boolean): void {
    this.#reports = {};
    this.#waiting = [];
    if (silent) return;
    // A robot answers in the version that it knows.
    for (const version of this.#version === undefined ? [1, 0] : [this.#version])
      for (const kind of this.#profile.kinds) {
        if (kind === "spots") this.ask(ONE_SPOT, version);
        this.ask(SETTERS[kind], version);
      }
  }

  onValue(bytes: Uint8Array): void {
    const { frames, fault } = readFrames(bytes);
    for (const frame of frames) if (!this.take(frame)) this.pass(encodeFrame(frame));
    // Tuya has frames with other headers too.
    if (fault) this.pass(bytes.slice(frames.reduce((sum, frame) => sum + encodeFrame(frame).length, 0)));
  }

  private get waiting(): Kind[] {
    return this.#clock.now() - this.#sentAt < CONFIRM_MS ? this.#waiting : [];
  }

  private areasOf(kind: Kind): Area[] | undefined {
    const frame = this.#reports[kind];
    return frame && decodeShapes(frame.command - 1, frame.data)!.map((at) => areaOf(kind, at, this.#profile));
  }

  private frameFor(kind: Kind, areas: readonly Area[], cleaning: Cleaning): Frame {
    const profile = this.#profile;
    if (!profile.kinds.includes(kind)) throw new Refusal(`${kind}: this robot's profile does not offer them`);
    const shapes = areas.map((area, index) => shapeOf(`${kind}[${index}]`, area, profile));
    checkShapes(kind, shapes, profile);
    const last = this.#reports[kind];
    const command = last ? last.command - 1 : SETTERS[kind];
    const layout = last?.data[0] ?? (kind === "spots" ? 2 : 1);
    if (holdsOneShape(command, layout) && shapes.length !== 1)
      throw new Refusal(`${kind}: this robot takes exactly one`);
    const frame = {
      version: this.#version ?? 1,
      command,
      data: encodeShapes(command, layout, shapes, cleaning),
    };
    if (encodeFrame(frame).length > MAX_FRAME_BYTES)
      throw new Refusal(
        `${kind}: do not fit in a frame of ${MAX_FRAME_BYTES} bytes; use fewer, or fewer corners`,
      );
    return frame;
  }

  private checkRaw(text: string): Uint8Array {
    const digits = text.replace(/[\s:]/g, "");
    if (digits.length > 2 * MAX_FRAME_BYTES)
      throw new Refusal(`frame: is longer than ${MAX_FRAME_BYTES} bytes`);
    if (digits.length % 2 !== 0 || !/^[\da-f]+$/i.test(digits))
      throw new Refusal("frame: must be pairs of hex digits");
    const bytes = fromHex(digits);
    const { frames, fault } = readFrames(bytes);
    if (fault) throw new Refusal(`frame: ${fault}`);
    for (const { command, data } of frames) {
      const shapes = decodeShapes(command, data);
      if (shapes) checkShapes(kindSetBy(command)!, shapes, this.#profile);
    }
    this.#outbox.check();
    return bytes;
  }

  private take(frame: Frame): boolean {
    const kind = kindSetBy(frame.command - 1);
    if (!kind || !this.#profile.kinds.includes(kind) || !decodeShapes(frame.command - 1, frame.data))
      return false;
    this.#version ??= frame.version;
    // A robot that knows both commands for spots is given the newer.
    if (frame.command >= (this.#reports[kind]?.command ?? 0)) this.#reports[kind] = frame;
    this.#waiting = this.#waiting.filter((other) => other !== kind);
    return true;
  }

  private pass(bytes: Uint8Array): void {
    const heard = this.#heard;
    heard.push(bytes);
    while (heard.length > MAX_HEARD || heard.reduce((sum, { length }) => sum + length, 0) > MAX_HEARD_BYTES)
      heard.shift();
    const fits = 2 * bytes.length <= FRAME.maxBytes;
    this.#frame.report(fits ? toHex(bytes) : `${toHex(bytes.subarray(0, FRAME.maxBytes / 2 - 2))}...`);
  }

  private ask(setter: number, version: number): void {
    this.send(encodeFrame({ version, command: setter + 1, data: new Uint8Array(0) }));
  }

  private send(bytes: Uint8Array): void {
    this.#outbox.send({ id: this.#profile.dp, type: "raw", bytes });
  }
}
