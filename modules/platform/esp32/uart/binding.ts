/** The bindings of wattlet-uart.c. */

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
