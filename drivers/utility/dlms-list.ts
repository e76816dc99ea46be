/** The values in a DLMS data-notification, which is what a meter pushes. */
import { DlmsCursor } from "./dlms-cursor.js";
import { codesOfBareList, impliedScale, type Scale } from "./dlms-makers.js";
import { PRESENT, type Frame, type Problem, type Reading } from "./frame.js";
import { codeAt, scaled, UNITS } from "./obis.js";

const DATA_NOTIFICATION = 0x0f;
/** After the tag and the invoke id. */
const TIME_AT = 5;
const CODE_BYTES = 6;
const SCALER_BYTES = 6;
const MAX_NAME_BYTES = 32;
/** More than any list without codes has. */
const MAX_KINDS = 24;

// Landis+Gyr's lists start with an array that describes each of their elements: class, code, attribute, index.
const DESCRIPTORS_AT = 4;
const DESCRIPTOR_BYTES = 18;
const DESCRIPTOR_CODE_AT = 7;
const DESCRIPTOR_ATTRIBUTE_AT = 14;
const VALUE_ATTRIBUTE = 2;

/** Kamstrup's meter type, and how it starts, in hex, on one with current transformers. */
const METER_TYPE = "1-1:96.1.1";
const TRANSFORMER_TYPE = "363835";

export function readList(message: Uint8Array): DlmsList | Problem {
  if (message[0] !== DATA_NOTIFICATION) return "malformed";
  // The time is an octet string that may be empty. Older Kaifa and Kamstrup meters put a tag before it.
  const timeAt = message[TIME_AT] === 9 ? TIME_AT + 1 : TIME_AT;
  const timeBytes = message[timeAt];
  if (timeBytes !== 0 && timeBytes !== 12) return "malformed";
  const body = message.subarray(timeAt + 1 + timeBytes);
  const cursor = new DlmsCursor(body);
  let kinds = "";
  let name = "";
  let coded = false;
  let left = 1;
  for (; left > 0 && cursor.at < body.length; left--) {
    left += cursor.next();
    if (cursor.kind === "l" || kinds.length === MAX_KINDS) continue;
    if (cursor.isCode()) coded = true;
    else if (cursor.kind === "s" && kinds.length < 2 && cursor.length <= MAX_NAME_BYTES)
      name ||= listName(body.subarray(cursor.at - cursor.length, cursor.at));
    kinds += cursor.kind;
  }
  // A segment that was lost whole leaves a list that is too short, or out of step.
  if (left !== 0 || cursor.at !== body.length) return "malformed";
  const codes = coded ? "" : codesOfBareList(kinds, name);
  return codes === undefined ? "unknown list" : new DlmsList(body, name, codes);
}

/** Such as AIDON_V0001, KFM_001 or Kamstrup_V0001. */
function listName(bytes: Uint8Array): string {
  const text = String.fromCharCode(...bytes);
  return text.includes("_") && !/[^ -~]/.test(text) ? text : "";
}

class DlmsList implements Frame {
  readonly identification: string;
  readonly #body: Uint8Array;
  readonly #codes: string;

  /** `codes` is empty if the list has its own. */
  constructor(body: Uint8Array, name: string, codes: string) {
    this.#body = body;
    this.identification = name;
    this.#codes = codes;
  }

  /** Norway's meters send their totals once an hour. */
  get precious(): boolean {
    for (const { unit } of this.readings()) if (unit === "Wh") return true;
    return false;
  }

  *readings(): Generator<Reading, void> {
    const body = this.#body;
    const cursor = new DlmsCursor(body);
    const codes = this.#codes
      ? bareCodes(cursor, this.#codes)
      : isDescribed(body)
        ? describedCodes(cursor)
        : inlineCodes(cursor);
    let transformer = false;
    for (const code of codes) {
      const { kind, at } = cursor;
      if (kind === "t") yield { code, period: PRESENT, value: cursor.time(), unit: "", type: "text" };
      else if (kind === "s") {
        const value = cursor.hex();
        transformer ||= code === METER_TYPE && value.startsWith(TRANSFORMER_TYPE);
        yield { code, period: PRESENT, value, unit: "", type: "hex" };
      } else if (kind === "n" || kind === "i") {
        const [scaler, unit]: Scale = cursor.isAtScaler()
          ? [(body[at + 3]! << 24) >> 24, UNITS[body[at + SCALER_BYTES - 1]!] ?? ""]
          : impliedScale(code, this.identification, transformer);
        yield { code, period: PRESENT, value: scaled(cursor.digits(kind === "i"), scaler), unit };
      }
    }
  }
}

// Each of these gives a code with the cursor just past its value.

function* bareCodes(cursor: DlmsCursor, codes: string): Generator<string, void> {
  for (const code of codes.split(" ")) {
    do cursor.next();
    while (cursor.kind === "l");
    yield code;
  }
}

function* inlineCodes(cursor: DlmsCursor): Generator<string, void> {
  let code: string | undefined;
  while (cursor.at < cursor.bytes.length) {
    cursor.next();
    if (cursor.isCode()) code = codeAt(cursor.bytes, cursor.at - CODE_BYTES);
    else if (code) {
      yield code;
      code = undefined;
    }
  }
}

function isDescribed(body: Uint8Array): boolean {
  return (
    body[0] === 2 && body[2] === 1 && body[3] === body[1] && body[4] === 2 && body[5] === 4 && body[6] === 18
  );
}

function* describedCodes(cursor: DlmsCursor): Generator<string, void> {
  const { bytes } = cursor;
  const count = cursor.next();
  cursor.skip(1);
  if (cursor.at !== DESCRIPTORS_AT + count * DESCRIPTOR_BYTES) return;
  // The first describes the array itself.
  for (let index = 1; index < count; index++) {
    const at = DESCRIPTORS_AT + index * DESCRIPTOR_BYTES;
    const items = cursor.next();
    const codeEnd = at + DESCRIPTOR_CODE_AT + CODE_BYTES;
    if (items > 0) cursor.skip(items);
    else if (bytes[at + DESCRIPTOR_ATTRIBUTE_AT] === VALUE_ATTRIBUTE && bytes[codeEnd - 1] === PRESENT)
      yield codeAt(bytes, at + DESCRIPTOR_CODE_AT);
  }
}
