import { Utf8Buffer } from "../../../core/data/code-points.js";
import { parseJson } from "../../../core/data/json.js";
import { COMMA, JsonTidier, NEWLINE, OPEN_LIST } from "../../../core/data/pasted-json.js";

/** A rule's 1 KB, with room for escapes. */
const MAX_ITEM_BYTES = 4096;
/** The body is taken in pieces of this size, so that few items wait at a time. */
const PIECE_BYTES = 64;

export function isList(body: Uint8Array): boolean {
  let first: number | undefined;
  const tidier = new JsonTidier("rule", (code, depth) => depth === 0 && (first ??= code));
  for (let at = 0; at < body.length && !tidier.started; at++) tidier.write(body.subarray(at, at + 1));
  return first === OPEN_LIST;
}

/** Parses a list an item at a time: a whole export has more values than the heap has room for. */
export function* itemsOf(body: Uint8Array): Generator<unknown, void> {
  const ready: unknown[] = [];
  let item: Utf8Buffer | undefined;
  let line = 1;
  const tidier: JsonTidier = new JsonTidier("rules", (code, depth) => {
    if (depth === 0 || (depth === 1 && code === COMMA)) {
      if (item) ready.push(parseJson(item.bytes, "rules", line));
      item = undefined;
    } else if (item || code !== NEWLINE) {
      if (!item) line = tidier.line;
      (item ??= new Utf8Buffer("rules: one of them", MAX_ITEM_BYTES)).add(code);
    }
  });
  for (let at = 0; at < body.length; at += PIECE_BYTES) {
    tidier.write(body.subarray(at, at + PIECE_BYTES));
    yield* ready.splice(0);
  }
  tidier.end();
}
