/**
 * A plain resolver, such as lwIP's, asks from a port of its own. It takes only an ordinary DNS answer, sent to that port
 * (RFC 6762, 6.7). The SDK (8.2.3) answers to the group, without the query's id or question.
 */

const HEADER = 12;
const QUESTIONS = 4;
const ANSWERS = 6;
const AUTHORITATIVE_RESPONSE = 0x8400;
const POINTER = 0xc000;
const CLASS_IN = 1;
const TTL_SECONDS = 10;

/** That answer, if the query has one question and the SDK's reply one record, which then has the question's name. */
export function oneShotAnswer(query: Uint8Array, reply: Uint8Array): Uint8Array | undefined {
  // Neither count reaches 256.
  if (query[QUESTIONS + 1] !== 1 || reply[ANSWERS + 1] !== 1) return undefined;
  let nameEnd = HEADER;
  while (query[nameEnd++]);
  // The name stays in its place, so pointers in the record's data still hold.
  const record = nameEnd + 4;
  const answer = new Uint8Array(reply.length + 6);
  const view = new DataView(answer.buffer);
  answer.set(query.subarray(0, record));
  answer.set(reply.subarray(nameEnd), record + 2);
  view.setUint16(2, AUTHORITATIVE_RESPONSE);
  view.setUint16(ANSWERS, 1);
  view.setUint16(record, POINTER + HEADER);
  // Without the bit that flushes caches.
  view.setUint16(record + 4, CLASS_IN);
  view.setUint32(record + 6, TTL_SECONDS);
  return answer;
}
