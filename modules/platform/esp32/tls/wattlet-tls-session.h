// A TLS 1.2 client on mbedTLS that has no socket: its owner feeds it what arrives, and sends what it puts out.
// The steps of the handshake run on a worker. While the session is busy with one, it may only be closed.

#pragma once

#include "wattlet-tls-records.h"

// The most plain bytes in a record. It is asked of the broker too (RFC 6066).
#define TLS_MAX_FRAGMENT 1024

typedef struct TlsSession TlsSession;

typedef enum { kTlsBusy, kTlsHandshaking, kTlsOpen, kTlsFailed } TlsState;

// `ca` is PEM. NULL if a handshake would take too much of the heap.
TlsSession *wattlet_tls_session_open(const char *host, const char *ca);
// Never waits.
void wattlet_tls_session_close(TlsSession *session);

TlsState wattlet_tls_session_state(TlsSession *session);
const char *wattlet_tls_session_failure(TlsSession *session);

// The most that may be fed now.
size_t wattlet_tls_session_wanted(TlsSession *session);
// Returns how many plain bytes have come of it. They are to be read before more is fed.
size_t wattlet_tls_session_feed(TlsSession *session, TlsPiece bytes);
bool wattlet_tls_session_read(TlsSession *session, uint8_t *into, size_t length);

// Each puts out one record, which is to be taken before the next.
void wattlet_tls_session_write(TlsSession *session, TlsPiece plain);
void wattlet_tls_session_end(TlsSession *session);
// Good until the next call.
TlsPiece wattlet_tls_session_take_output(TlsSession *session);
