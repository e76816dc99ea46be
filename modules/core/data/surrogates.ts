/**
 * JSON can spell half of a surrogate pair, which is no character. On the chip it leaves XS as malformed UTF-8, for
 * which a broker drops its client. `parse` refuses it, but an earlier release may have stored it or backed it up.
 */

/** Which 1,024 code units the `\u` escape at this place is among, if there is one. */
function blockAt(json: string, at: number): number {
  return json.startsWith("\\u", at) ? parseInt(json.slice(at + 2, at + 6), 16) >> 10 : 0;
}

/** Puts U+FFFD, which has as many bytes, in place of each half that is alone. */
export function mendSurrogates(json: string): string {
  for (let at = 0; (at = json.indexOf("\\", at)) >= 0; at += 2) {
    const block = blockAt(json, at);
    if (block === 0x36 && blockAt(json, at + 6) === 0x37) at += 6;
    else if (block === 0x36 || block === 0x37) json = `${json.slice(0, at)}\\ufffd${json.slice(at + 6)}`;
  }
  return json;
}
