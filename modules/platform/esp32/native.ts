/** The bindings of the C files in this folder. */

export function delayMicroseconds(this: unknown, microseconds: number): void {
  return native("wattlet_delay_microseconds").call(this, microseconds);
}

export function fillRandom(this: unknown, bytes: Uint8Array): void {
  return native("wattlet_fill_random").call(this, bytes);
}

export function freeHeap(this: unknown): number {
  return native<number>("wattlet_free_heap").call(this);
}

export function readMac(this: unknown): string {
  return native<string>("wattlet_read_mac").call(this);
}

export function restart(this: unknown): void {
  return native("wattlet_restart").call(this);
}

export interface UartSetup {
  port: number;
  receive: number;
  /** -1 for none. */
  transmit: number;
  baud: number;
  dataBits: number;
  /** 0 none, 1 even, 2 odd. */
  parity: number;
  inverted: boolean;
  pullUp: boolean;
}

export function uartOpen(this: unknown, setup: UartSetup): void {
  return native("wattlet_uart_open").call(this, setup);
}

export function uartClose(this: unknown, port: number): void {
  return native("wattlet_uart_close").call(this, port);
}

export function uartAvailable(this: unknown, port: number): number {
  return native<number>("wattlet_uart_available").call(this, port);
}

export function uartRead(this: unknown, port: number, into: Uint8Array): number {
  return native<number>("wattlet_uart_read").call(this, port, into);
}

export function uartWrite(this: unknown, port: number, bytes: Uint8Array): void {
  return native("wattlet_uart_write").call(this, port, bytes);
}

/** Returns the input's slot. */
export function pulseOpen(this: unknown, pin: number): number {
  return native<number>("wattlet_pulse_open").call(this, pin);
}

export function pulseClose(this: unknown, slot: number): void {
  return native("wattlet_pulse_close").call(this, slot);
}

export function pulseRead(this: unknown, slot: number, into: ArrayBufferLike, byteOffset: number): void {
  return native("wattlet_pulse_read").call(this, slot, into, byteOffset);
}

export function infraredOpen(this: unknown, pin: number): void {
  return native("wattlet_infrared_open").call(this, pin);
}

export function infraredClose(this: unknown): void {
  return native("wattlet_infrared_close").call(this);
}

export function infraredWrite(this: unknown, timings: Uint8Array, carrierHz: number): void {
  return native("wattlet_infrared_write").call(this, timings, carrierHz);
}
