// Cuts what the broker sends into pieces that are safe to give to mbedTLS.
//
// ESP-IDF's dynamic buffer is as long as the first record that a call reads, and mbedTLS, which takes it for 16 KB, reads
// on into it if that record is a part of a message, a warning, or empty. It also loses a header that comes in parts.
// So headers go in whole, each handshake message as a record of its own, and after the handshake nothing but data.

#pragma once

#include "wattlet-tls-reasons.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TLS_RECORD_HEADER 5
#define TLS_MESSAGE_HEADER 4
// AES-GCM's nonce and tag.
#define TLS_SEAL_BYTES (8 + 16)
// What TLS leaves of the system heap to Wi-Fi and the sockets, which refuse new work below it.
#define TLS_HEAP_RESERVE (24 * 1024)

typedef struct {
	const uint8_t *bytes;
	size_t length;
} TlsPiece;

// Zeroed at first.
typedef struct {
	// What has been heard. The owner sets the last.
	enum { kTlsNothing, kTlsPlainHandshake, kTlsSealedHandshake, kTlsEstablished } phase;
	uint8_t header[TLS_RECORD_HEADER], headerFilled;
	// Of the record's body.
	size_t left;
	uint8_t messageHeader[TLS_MESSAGE_HEADER], messageHeaderFilled;
	// The record that is being put together, in the handshake.
	uint8_t *whole;
	size_t wholeLength, wholeFilled;
} TlsRecords;

static inline size_t tlsNumber(const uint8_t *bigEndian, int length)
{
	size_t number = 0;
	while (length--)
		number = (number << 8) | *bigEndian++;
	return number;
}

// The most that the next call may add. Never 0.
size_t wattlet_tls_records_wanted(const TlsRecords *records);
// Sets `piece` if there is one now. In the handshake that is a whole record, which is then to be released.
TlsReason wattlet_tls_records_add(TlsRecords *records, TlsPiece bytes, TlsPiece *piece);
void wattlet_tls_records_release(TlsRecords *records);
