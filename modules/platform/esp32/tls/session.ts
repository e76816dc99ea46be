/** The binding of wattlet-tls.c. wattlet-tls-session.h says what each call does. */

/** Of `TlsState`. */
export const BUSY = 0;
export const OPEN = 2;

export const MAX_FRAGMENT = 1024;

/** Once it has failed, all but `close` throw the reason, as a string. */
export class TlsSession extends Native("wattlet_tls_destructor") {
  constructor(host: string, ca: string) {
    super();
    native("wattlet_tls_open").call(this, host, ca);
  }

  state(): number {
    return native<number>("wattlet_tls_state").call(this);
  }

  wanted(): number {
    return native<number>("wattlet_tls_wanted").call(this);
  }

  feed(bytes: ArrayBuffer): number {
    return native<number>("wattlet_tls_feed").call(this, bytes);
  }

  read(count: number): ArrayBuffer {
    return native<ArrayBuffer>("wattlet_tls_read").call(this, count);
  }

  write(plain: Uint8Array): void {
    return native("wattlet_tls_write").call(this, plain);
  }

  end(): void {
    return native("wattlet_tls_end").call(this);
  }

  takeOutput(): ArrayBuffer | undefined {
    return native<ArrayBuffer | undefined>("wattlet_tls_take_output").call(this);
  }

  close(): void {
    return native("wattlet_tls_close").call(this);
  }
}
