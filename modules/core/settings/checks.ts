/** Checks of text that a type and a length do not cover. */
import { Refusal } from "../data/errors.js";

export function checkHost(text: string, path: string): string {
  if (/^[a-z\d_][a-z\d_.-]*$/i.test(text)) return text.toLowerCase();
  throw new Refusal(`${path}: must be a host name or an address, with no scheme or port`);
}

/** Brokers drop a client that publishes to a wildcard or to a name with a control character. */
export function checkPlainTopic(text: string, path: string): string {
  if (!/[#+]|[^ -~\xa0-\u{10ffff}]/u.test(text) && !text.startsWith("$")) return text;
  throw new Refusal(`${path}: must not hold +, # or a control character, or start with $`);
}

/** An entity's id, or a part of one such as `climate.current`. */
export function checkEntityPath(text: string, path: string): string {
  const [id = "", ...parts] = text.split(".");
  if (/^\w+(\.\w+)?$/.test(text)) return [id.toLowerCase(), ...parts].join(".");
  throw new Refusal(`${path}: must be an entity's id, such as power or climate.current`);
}

/** For names. A line break would start a new line in metrics and logs. */
export function checkOneLine(text: string, path: string): string {
  for (const character of text) {
    const code = character.codePointAt(0)!;
    if (code < 0x20 || code === 0x7f)
      throw new Refusal(`${path}: must be one line of text, with no control characters`);
  }
  return text;
}
