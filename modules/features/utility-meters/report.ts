/** The body of `GET /meter`, in pieces. Codes never become property names, which XS would keep for good. */
import { PRESENT, type Frame } from "../../../drivers/utility/frame.js";

/** Those that a frame has more than once, each between spaces. */
function repeatedCodes(frame: Frame): string {
  let seen = " ";
  let repeated = " ";
  for (const { code } of frame.readings()) {
    if (!seen.includes(` ${code} `)) seen += `${code} `;
    else if (!repeated.includes(` ${code} `)) repeated += `${code} `;
  }
  return repeated;
}

export function* reportPieces(head: object, frame: Frame | undefined): Generator<string, void> {
  const repeated = frame ? repeatedCodes(frame) : "";
  let hasLists = false;
  yield JSON.stringify(head).slice(0, -1);
  for (const lists of [false, true]) {
    let separator = "";
    yield lists ? '},"lists":{' : ',"values":{';
    if (!frame || (lists && !hasLists)) continue;
    for (const { code, period, value, unit, type, time } of frame.readings()) {
      hasLists ||= type === "list";
      if ((type === "list") !== lists) continue;
      const suffix = period !== PRESENT && repeated.includes(` ${code} `) ? `*${period}` : "";
      yield `${separator}"${code}${suffix}":${JSON.stringify(lists ? value : { value, unit, type, time })}`;
      separator = ",";
    }
  }
  yield "}}";
}
