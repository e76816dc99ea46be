import { Utf8Buffer } from "../../core/data/code-points.js";
import { Refusal } from "../../core/data/errors.js";
import { invalidJson, parseJson } from "../../core/data/json.js";
import { COLON, COMMA, JsonTidier, NEWLINE, OPEN_LIST, OPEN_OBJECT } from "../../core/data/pasted-json.js";
import { LIMITS } from "../../core/http/limits.js";

/** A request's body, and the line breaks that an editor adds to it. */
export const MAX_PIECE_BYTES = LIMITS.bodyBytes + 1024;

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

  constructor(sink: BackupSink) {
    this.#sink = sink;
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
    else if (depth === 1 && code === OPEN_LIST && this.#key !== undefined && !this.#piece && !this.#list) {
      this.#list = "open";
      return;
    }
    if (!this.#piece) {
      if (code === NEWLINE) return;
      if (this.#list === "closed") throw this.broken();
      this.#piece = new Utf8Buffer("backup: one part of it", MAX_PIECE_BYTES);
      this.#pieceLine = this.#tidier.line;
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
    return parseJson(piece.bytes, "backup", this.#pieceLine);
  }

  private endKey(): void {
    const key = this.#key === undefined && this.parsePiece();
    if (typeof key !== "string") throw this.broken();
    this.#key = key;
  }

  private endItem(last: boolean): void {
    if (this.#piece) this.#sink.onItem(this.#key!, this.parsePiece());
    if (last) this.#list = "closed";
  }

  private endMember(): void {
    if (this.#key !== undefined && !this.#list) this.#sink.onMember(this.#key, this.parsePiece());
    else if (this.#piece) throw this.broken();
    this.#key = this.#list = undefined;
  }
}
