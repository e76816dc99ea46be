import type { Closable } from "../platform/io.js";
import type { UdpClass } from "../platform/network.js";

const DNS_PORT = 53;
const HEADER_BYTES = 12;
const MAX_NAME_BYTES = 255;
const TYPE_A = 1;
const TYPE_ANY = 255;

/**
 * The answer that sends any name to `address` (RFC 1035), or nothing for what is not a plain query.
 * Other record types get an empty answer, so that a phone does not wait for them.
 */
function answerQuery(query: Uint8Array, address: string): Uint8Array | undefined {
  // Not a response, opcode 0, one question.
  if (query.length < HEADER_BYTES || query[2]! & 0xf8 || query[4] !== 0 || query[5] !== 1) return undefined;
  let end = HEADER_BYTES;
  while (query[end]! > 0 && query[end]! < 64) end += query[end]! + 1;
  if (query[end] !== 0 || end - HEADER_BYTES >= MAX_NAME_BYTES || end + 5 > query.length) return undefined;
  const type = (query[end + 1]! << 8) | query[end + 2]!;
  // A pointer to the question's name, type A, class IN, and no time to live, so that it is not cached.
  const record =
    type === TYPE_A || type === TYPE_ANY
      ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 0, 0, 4, ...address.split(".").map(Number)]
      : [];
  const answer = new Uint8Array(end + 5 + record.length);
  answer.set(query.subarray(0, end + 5));
  answer.set([0x84 | (query[2]! & 1), 0x80, 0, 1, 0, record.length > 0 ? 1 : 0, 0, 0, 0, 0], 2);
  answer.set(record, end + 5);
  return answer;
}

/** Answers only the access point's own clients: the socket also hears the home network. */
export function serveCaptiveDns(UDP: UdpClass, address: string): Closable {
  const subnet = address.slice(0, address.lastIndexOf(".") + 1);
  const socket = new UDP({
    port: DNS_PORT,
    onReadable(count): void {
      for (let left = count, packet; left > 0 && (packet = socket.read()); left--) {
        const answer = packet.address.startsWith(subnet) && answerQuery(new Uint8Array(packet), address);
        try {
          if (answer) socket.write(answer, packet.address, packet.port);
        } catch {
          // Out of buffers. The client asks again.
        }
      }
    },
  });
  return socket;
}
