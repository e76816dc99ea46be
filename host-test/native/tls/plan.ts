/** What the TLS guest and its test say to each other. Bytes travel as lists of numbers. */

export interface Plan {
  host: string;
  ca: string;
  epochMs: number;
  /** How many plain bytes to send, and to wait for, before the guest closes. */
  send: number;
  expect: number;
  /** The system heap at first. */
  free?: number;
  /** The same, once connected. */
  freeLater?: number;
  /** Which of the firmware's allocations fails. */
  failAllocation?: number;
  /** Which step of the handshake does not end before the socket has been closed. */
  closeInStep?: number;
  stress?: boolean;
}

export interface Outcome {
  /** "connected", "closed" by the plan, "ended" by the other side, or the reason for a failure. */
  result: string;
  received: number;
  /** Of the firmware's own blocks. */
  peakBytes: number;
  idleBytes: number;
}

export type Question = { plan: true } | { write: number[] } | { listen: true } | { outcome: Outcome };

export interface Heard {
  bytes: number[];
  ended: boolean;
}

/** The plain byte at this place, in either direction. */
export const plainByte = (at: number): number => at % 251;
