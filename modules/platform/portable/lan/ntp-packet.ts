/** What the SDK's NTP client leaves out: it believes any packet, and counts from 1900 for ever (RFC 4330). */

const PACKET_BYTES = 48;
const ORIGINATE = 24;
const TRANSMIT = 40;
const SERVER_MODE = 4;
const UNSYNCHRONIZED = 3;
const MAX_STRATUM = 15;
const SECONDS_TO_1970 = 2_208_988_800;
/** 1 January 2025. */
const EARLIEST_MS = 1_735_689_600_000;

/** A server sends the request's timestamp back, so any number there tells its answer from a stray one. */
export function markRequest(request: Uint8Array, mark: number): void {
  new DataView(request.buffer, request.byteOffset).setUint32(TRANSMIT, mark);
}

/** Milliseconds since 1970, or nothing if this is no credible answer to the marked request. */
export function readAnswer(packet: ArrayBuffer, mark: number): number | undefined {
  if (packet.byteLength < PACKET_BYTES) return undefined;
  const view = new DataView(packet);
  const [flags, stratum, seconds] = [view.getUint8(0), view.getUint8(1), view.getUint32(TRANSMIT)];
  if ((flags & 7) !== SERVER_MODE || flags >> 6 === UNSYNCHRONIZED) return undefined;
  if (stratum === 0 || stratum > MAX_STRATUM || seconds === 0) return undefined;
  if (view.getUint32(ORIGINATE) !== mark) return undefined;
  // With the top bit clear, the count has wrapped in 2036.
  const since1970 = seconds + (seconds < 2 ** 31 ? 2 ** 32 : 0) - SECONDS_TO_1970;
  const epochMs = Math.floor((since1970 + view.getUint32(TRANSMIT + 4) / 2 ** 32) * 1000);
  return epochMs < EARLIEST_MS ? undefined : epochMs;
}
