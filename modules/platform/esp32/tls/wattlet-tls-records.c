#include "wattlet-tls-records.h"

#include "xsmc.h"
#include "xsHost.h"

#include "esp_system.h"
#include "mbedtls/ssl.h"

// Room for three certificates of RSA-4096.
#define MAX_MESSAGE 5120
#define MAX_RECORD (16384 + TLS_SEAL_BYTES)
// What a broker sends that keeps to the length it was asked for.
#define SHORT_RECORD (1024 + TLS_SEAL_BYTES)
#define ALERT_BYTES 2

static size_t least(size_t one, size_t other)
{
	return (one < other) ? one : other;
}

size_t wattlet_tls_records_wanted(const TlsRecords *records)
{
	if (records->headerFilled < TLS_RECORD_HEADER)
		return TLS_RECORD_HEADER - records->headerFilled;
	if (kTlsEstablished == records->phase)
		return records->left;
	if (records->whole)
		return least(records->left, records->wholeLength - records->wholeFilled);
	return least(records->left, TLS_MESSAGE_HEADER - records->messageHeaderFilled);
}

void wattlet_tls_records_release(TlsRecords *records)
{
	c_free(records->whole);
	records->whole = NULL;
	records->messageHeaderFilled = 0;
}

static void append(TlsRecords *records, const uint8_t *bytes, size_t length)
{
	memcpy(records->whole + records->wholeFilled, bytes, length);
	records->wholeFilled += length;
}

// With the type and version of the record that is being read.
static TlsReason startWhole(TlsRecords *records, size_t length)
{
	if (length > MAX_MESSAGE + TLS_MESSAGE_HEADER)
		return TLS_LONG_MESSAGE;
	records->wholeLength = TLS_RECORD_HEADER + length;
	records->wholeFilled = 0;
	records->whole = c_malloc(records->wholeLength);
	if (!records->whole)
		return TLS_NO_MEMORY;
	const uint8_t *from = records->header;
	append(records, (uint8_t[]){from[0], from[1], from[2], length >> 8, length}, TLS_RECORD_HEADER);
	return NULL;
}

static TlsReason startHandshakeRecord(TlsRecords *records)
{
	int type = records->header[0];
	bool plain = kTlsPlainHandshake == records->phase, inMessage = records->messageHeaderFilled;
	if (!records->left || (records->left > MAX_RECORD))
		return TLS_MALFORMED;
	if (MBEDTLS_SSL_MSG_HANDSHAKE == type)
		return plain ? NULL : startWhole(records, records->left);
	if (MBEDTLS_SSL_MSG_ALERT == type)
		return (plain && !inMessage && (ALERT_BYTES == records->left)) ? startWhole(records, ALERT_BYTES) : TLS_REFUSED;
	if ((MBEDTLS_SSL_MSG_CHANGE_CIPHER_SPEC != type) || !plain || inMessage)
		return TLS_OUT_OF_TURN;
	records->phase = kTlsSealedHandshake;
	return startWhole(records, records->left);
}

static TlsReason startDataRecord(TlsRecords *records, TlsPiece *piece)
{
	int type = records->header[0];
	if (MBEDTLS_SSL_MSG_ALERT == type)
		return TLS_CLOSED;
	if (MBEDTLS_SSL_MSG_HANDSHAKE == type)
		return TLS_RENEGOTIATION;
	if ((MBEDTLS_SSL_MSG_APPLICATION_DATA != type) || (records->left < TLS_SEAL_BYTES) || (records->left > MAX_RECORD))
		return TLS_MALFORMED;
	if ((records->left > SHORT_RECORD) && (esp_get_free_heap_size() < TLS_HEAP_RESERVE + records->left))
		return TLS_NO_MEMORY;
	*piece = (TlsPiece){records->header, TLS_RECORD_HEADER};
	return NULL;
}

static TlsReason addToHeader(TlsRecords *records, TlsPiece bytes, TlsPiece *piece)
{
	uint8_t *header = records->header;
	memcpy(header + records->headerFilled, bytes.bytes, bytes.length);
	records->headerFilled += bytes.length;
	if (kTlsNothing == records->phase) {
		if ((header[0] < MBEDTLS_SSL_MSG_CHANGE_CIPHER_SPEC) || (header[0] > MBEDTLS_SSL_MSG_APPLICATION_DATA))
			return TLS_NOT_TLS;
		records->phase = kTlsPlainHandshake;
	}
	if (records->headerFilled < TLS_RECORD_HEADER)
		return NULL;
	records->left = tlsNumber(header + 3, 2);
	return (kTlsEstablished == records->phase) ? startDataRecord(records, piece) : startHandshakeRecord(records);
}

static TlsReason addToMessageHeader(TlsRecords *records, TlsPiece bytes)
{
	uint8_t *header = records->messageHeader;
	memcpy(header + records->messageHeaderFilled, bytes.bytes, bytes.length);
	records->messageHeaderFilled += bytes.length;
	if (records->messageHeaderFilled < TLS_MESSAGE_HEADER)
		return NULL;
	TlsReason reason = startWhole(records, TLS_MESSAGE_HEADER + tlsNumber(header + 1, 3));
	if (!reason)
		append(records, header, TLS_MESSAGE_HEADER);
	return reason;
}

// A warning, such as that the broker does not know its own name, is passed over.
static TlsReason takeAlert(TlsRecords *records)
{
	const uint8_t *alert = records->whole + TLS_RECORD_HEADER;
	bool ends = (MBEDTLS_SSL_ALERT_LEVEL_WARNING != alert[0]) || (MBEDTLS_SSL_ALERT_MSG_CLOSE_NOTIFY == alert[1]);
	wattlet_tls_records_release(records);
	return ends ? TLS_REFUSED : NULL;
}

TlsReason wattlet_tls_records_add(TlsRecords *records, TlsPiece bytes, TlsPiece *piece)
{
	if (records->headerFilled < TLS_RECORD_HEADER)
		return addToHeader(records, bytes, piece);
	records->left -= bytes.length;
	if (!records->left)
		records->headerFilled = 0;
	if (kTlsEstablished == records->phase) {
		*piece = bytes;
		return NULL;
	}

	TlsReason reason = NULL;
	if (records->whole)
		append(records, bytes.bytes, bytes.length);
	else
		reason = addToMessageHeader(records, bytes);
	if (!records->whole || (records->wholeFilled < records->wholeLength))
		return reason;
	if (MBEDTLS_SSL_MSG_ALERT == records->whole[0])
		return takeAlert(records);
	*piece = (TlsPiece){records->whole, records->wholeLength};
	return NULL;
}
