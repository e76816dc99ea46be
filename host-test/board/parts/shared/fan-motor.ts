export interface FanTruth {
  running: boolean;
  speed: number;
  reverse?: boolean;
  auto?: boolean;
  lidOpen?: boolean;
  /** Two taps of the winding were connected at once, or with no pause between. */
  shorted?: boolean;
}

/** An emulated fan. */
export interface FanMotor {
  readonly truth: FanTruth;
  /** Someone at the fan's own panel, where it has one. */
  usePanel?(change: Partial<FanTruth>): void;
  losePower?(): void;
}
