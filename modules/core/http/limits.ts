/** What the server takes. Past a limit it answers with the reason, and closes. */
export const LIMITS = Object.freeze({
  /** The request line, and each header that is used. Longer headers of other names are skipped. */
  lineBytes: 768,
  headBytes: 8192,
  headerCount: 64,
  bodyBytes: 8192,
  /** Only one body larger than this is taken at a time. */
  smallBodyBytes: 512,
  /** When one more arrives, the one that has been idle or stalled longest makes way. */
  connections: 6,
  /** For a whole request to arrive, and for an upload or a reply to make progress. */
  requestMs: 10_000,
  idleMs: 15_000,
  /** After a refusal, input is discarded for this long, since closing on unread bytes could lose the reply. */
  lingerMs: 2000,
  /** A refused body with less than this to come is discarded to its end. */
  discardBytes: 4 << 20,
  webSockets: 4,
  messageBytes: 512,
  /** Pings make TCP find a WebSocket peer that has vanished. */
  pingMs: 30_000,
});
