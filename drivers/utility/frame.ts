/** What all utility-meter protocols deliver. */

/** The sixth part of an OBIS code, for the present value. Others are past billing periods. */
export const PRESENT = 255;

export interface Reading {
  /** `A-B:C.D.E`. */
  readonly code: string;
  readonly period: number;
  /** An exact decimal, unless there is a `type`. */
  readonly value: string;
  /** As the meter gives it. */
  readonly unit: string;
  readonly type?: "text" | "hex" | "list";
  readonly time?: string;
  /** From a status word: bit 0 is set while the sum feeds in, and bits 1 to 3 while a phase does. */
  readonly feedIn?: number;
}

/** A frame that has passed its checks. It keeps only its bytes, and decodes them on demand. */
export interface Frame {
  /** A DSMR header, an SML server id in hex, or the name of a DLMS list if it has one. */
  readonly identification: string;
  /** The identification is that of one meter, not of a model. */
  readonly namesMeter?: boolean;
  /** It may have what few of the meter's frames have, so it is never skipped. */
  readonly precious?: boolean;
  readings(): Generator<Reading, void>;
}

export type Problem =
  "checksum" | "incomplete" | "malformed" | "too long" | "no key" | "wrong key" | "unknown list";

export interface FrameListener {
  onFrame(frame: Frame): void;
  onProblem(problem: Problem): void;
}
