import { Utf8Buffer } from "../../core/data/code-points.js";
import { Refusal } from "../../core/data/errors.js";
import { decodeJson, invalidJson, parseJsonText, type JsonObject } from "../../core/data/json.js";
import { COLON, COMMA, JsonTidier, NEWLINE, OPEN_LIST, OPEN_OBJECT } from "../../core/data/pasted-json.js";
import { needRoom } from "../../core/data/room.js";
import { mendSurrogates } from "../../core/data/surrogates.js";
import { LIMITS } from "../../core/http/limits.js";

/** A request's body, and the line breaks that an editor adds to it. */
const MAX_PIECE_BYTES = LIMITS.bodyBytes + 1024;

/** The largest settings, with a line break after each value. */
const MAX_SETTINGS_BYTES = 12 * 1024;
/** The largest section, once parsed. */
const SECTION_BYTES = 2048;
const CLOSE_OBJECT = 0x7d;

export interface BackupSink {
  onMember(key: string, value: unknown): void;
  /** For a member that is a list, in place of `onMember`. */
  onItem(key: string, item: unknown): void;
}

/** Reads a backup a piece at a time, since the heap has no room for all of it. */
export class BackupReader {
  readonly #sink: BackupSink;
  readonly #tidier = new JsonTidier("backup", (code, depth) => this.take(code, depth));
  #key: string | undefined;
  #list: "open" | "closed" | undefined;
  #piece: Utf8Buffer | undefined;
  #pieceLine = 1;
  /** The settings so far. They are read like a list, a section at a time. */
  #sections: JsonObject | undefined;
  #settingsBytes = 0;

  constructor(sink: BackupSink) {
    this.#sink = sink;
  }

  /** The length of the settings' JSON, so far. */
  get settingsBytes(): number {
    return this.#settingsBytes;
  }

  write(bytes: Uint8Array): void {
    this.#tidier.write(bytes);
  }

  end(): void {
    this.#tidier.end();
    if (!this.#tidier.started) throw new Refusal("backup: empty, or not JSON");
  }

  private take(code: number, depth: number | undefined): void {
    if (depth === 0 && code === OPEN_LIST)
      throw new Refusal("backup: this is a list, such as exported rules, which the Rules page imports");
    if (depth === 0 && code === OPEN_OBJECT) return;
    if (this.#list === "open") {
      if (depth === 1 || (depth === 2 && code === COMMA)) return this.endItem(depth === 1);
    } else if (depth === 0 || (depth === 1 && code === COMMA)) return this.endMember();
    else if (depth === 1 && code === COLON) return this.endKey();
    else if (depth === 1 && this.#key !== undefined && !this.#piece && !this.#list) {
      if (code === OPEN_OBJECT && this.#key === "settings") this.#sections = {};
      if (code === OPEN_LIST || this.#sections) return void (this.#list = "open");
    }
    if (!this.#piece) {
      if (code === NEWLINE) return;
      if (this.#list === "closed") throw this.broken();
      this.#piece = new Utf8Buffer("backup: one part of it", MAX_PIECE_BYTES);
      this.#pieceLine = this.#tidier.line;
      if (this.#sections) this.#piece.add(OPEN_OBJECT);
    }
    this.#piece.add(code);
  }

  private broken(): Refusal {
    return invalidJson("backup", this.#tidier.line, "a comma, a colon or a value is missing near here");
  }

  private parsePiece(): unknown {
    const piece = this.#piece;
    if (!piece) throw this.broken();
    this.#piece = undefined;
    return parseJsonText(mendSurrogates(decodeJson(piece.bytes, "backup")), "backup", this.#pieceLine);
  }

  private endKey(): void {
    const key = this.#key === undefined && this.parsePiece();
    if (typeof key !== "string") throw this.broken();
    this.#key = key;
  }

  private endItem(last: boolean): void {
    if (this.#piece && this.#sections) this.endSection(this.#piece);
    else if (this.#piece) this.#sink.onItem(this.#key!, this.parsePiece());
    if (last) this.#list = "closed";
  }

  private endSection(piece: Utf8Buffer): void {
    piece.add(CLOSE_OBJECT);
    if ((this.#settingsBytes += piece.bytes.length) > MAX_SETTINGS_BYTES)
      throw new Refusal(`backup.settings: larger than ${MAX_SETTINGS_BYTES} bytes`, 413);
    needRoom("backup", SECTION_BYTES);
    this.#sections = { ...this.#sections, ...(this.parsePiece() as JsonObject) };
  }

  private endMember(): void {
    if (this.#sections) this.#sink.onMember(this.#key!, this.#sections);
    else if (this.#key !== undefined && !this.#list) this.#sink.onMember(this.#key, this.parsePiece());
    else if (this.#piece) throw this.broken();
    this.#key = this.#list = this.#sections = undefined;
  }
}
