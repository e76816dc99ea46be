#include "wattlet-tls-session.h"
#include "wattlet-tls-trust.h"
#include "wattlet-tls-worker.h"

#include "xsmc.h"
#include "xsHost.h"

#include <stdatomic.h>
#include <stdio.h>

#include "esp_system.h"
#include "mbedtls/ssl.h"

// Between two writes, ESP-IDF's dynamic buffer has 37 bytes. It does not see the alerts that mbedTLS's record layer sends
// by itself, which take 39 once they are sealed. This option has one sent for a damaged record; takeInput prevents the other.
#if CONFIG_MBEDTLS_DYNAMIC_BUFFER && CONFIG_MBEDTLS_SSL_ALL_ALERT_MESSAGES
#error "sdkconfig has mbedTLS send alerts that overrun its buffer"
#endif

// With the longest chain, of RSA-4096.
#define HANDSHAKE_BYTES (TLS_WORKER_STACK + 24 * 1024)
// The longest, with a host name of 160 bytes.
#define REASON_BYTES 200
#define NAMED_CURVE 3

struct TlsSession {
	mbedtls_ssl_context ssl;
	mbedtls_ssl_config config;
	TlsRecords records;
	// These two last as long as the handshake.
	TlsWorker *worker;
	char *ca;
	// While it is set, all else but `worker` is the worker's.
	atomic_bool busy;
	bool trusted;
	// What mbedTLS may read now.
	TlsPiece input;
	uint8_t output[TLS_RECORD_HEADER + TLS_MAX_FRAGMENT + TLS_SEAL_BYTES];
	size_t outputLength;
	char failure[REASON_BYTES];
	char host[];
};

static const int kSuites[] = {MBEDTLS_TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, MBEDTLS_TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, 0};
// A broker's own key must be on one of them too.
static const uint16_t kGroups[] = {MBEDTLS_SSL_IANA_TLS_GROUP_SECP256R1, MBEDTLS_SSL_IANA_TLS_GROUP_SECP384R1, 0};
static const uint16_t kSignatures[] = {
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP256R1_SHA256, MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA256,
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP384R1_SHA384, MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA384,
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP521R1_SHA512, MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA512,
	MBEDTLS_TLS1_3_SIG_NONE,
};

static void fail(TlsSession *session, TlsReason reason)
{
	if (reason && !session->failure[0])
		snprintf(session->failure, sizeof(session->failure), reason, session->host);
}

// For an error of mbedTLS. `otherwise` is what one that is not known here will mean.
static TlsReason explain(int error, TlsReason otherwise)
{
	switch (error) {
	case MBEDTLS_ERR_SSL_ALLOC_FAILED:
		return TLS_NO_MEMORY;
	case MBEDTLS_ERR_SSL_UNEXPECTED_MESSAGE:
		return TLS_OUT_OF_TURN;
	case MBEDTLS_ERR_SSL_BAD_PROTOCOL_VERSION:
		return TLS_OLD_VERSION;
	case MBEDTLS_ERR_SSL_INVALID_MAC:
		return TLS_DAMAGED;
	default:
		return otherwise;
	}
}

static int giveInput(void *context, unsigned char *into, size_t length)
{
	TlsPiece *input = &((TlsSession *)context)->input;
	if (!input->length)
		return MBEDTLS_ERR_SSL_WANT_READ;
	if (length > input->length)
		length = input->length;
	memcpy(into, input->bytes, length);
	*input = (TlsPiece){input->bytes + length, input->length - length};
	// The heap is at its lowest in the step that follows.
	if (!input->length)
		wattlet_tls_records_release(&((TlsSession *)context)->records);
	return length;
}

static int keepOutput(void *context, const unsigned char *bytes, size_t length)
{
	TlsSession *session = context;
	if (length > sizeof(session->output) - session->outputLength)
		return MBEDTLS_ERR_SSL_BUFFER_TOO_SMALL;
	memcpy(session->output + session->outputLength, bytes, length);
	session->outputLength += length;
	return length;
}

// Takes all the steps that the input allows. Returns 0, or an error.
static int advance(TlsSession *session)
{
	while (!mbedtls_ssl_is_handshake_over(&session->ssl)) {
		size_t offered = session->input.length;
		int error = mbedtls_ssl_handshake_step(&session->ssl);
		// A step that has had a record and wants another would read it into the first one's buffer.
		if (MBEDTLS_ERR_SSL_WANT_READ == error)
			return offered ? MBEDTLS_ERR_SSL_INVALID_RECORD : 0;
		if (error)
			return error;
	}
	if (!session->trusted)
		return MBEDTLS_ERR_SSL_UNEXPECTED_MESSAGE;
	session->records.phase = kTlsEstablished;
	return 0;
}

static void putLength(uint8_t *at, size_t length)
{
	memcpy(at, (uint8_t[]){length >> 16, length >> 8, length}, TLS_LENGTH_BYTES);
}

// mbedTLS gives up at a certificate that it cannot read, even one that is not needed, and at critical policies. By then it
// has hashed the message, and all it still wants is the first one's key. So its copy is cut down to that, and read again.
static int retryWithLeafAlone(TlsSession *session, TlsLeaf leaf)
{
	mbedtls_ssl_context *ssl = &session->ssl;
	uint8_t *list = ssl->MBEDTLS_PRIVATE(in_msg) + TLS_MESSAGE_HEADER;
	size_t length = TLS_MESSAGE_HEADER + 2 * TLS_LENGTH_BYTES + leaf.length;
	putLength(list, TLS_LENGTH_BYTES + leaf.length);
	if (leaf.criticalPoliciesAt)
		list[2 * TLS_LENGTH_BYTES + leaf.criticalPoliciesAt] = 0;
	ssl->MBEDTLS_PRIVATE(in_hslen) = ssl->MBEDTLS_PRIVATE(in_msglen) = length;
	ssl->MBEDTLS_PRIVATE(keep_current_message) = 1;
	// Its alert.
	session->outputLength = 0;
	return advance(session);
}

static TlsReason takeCertificates(TlsSession *session, TlsPiece list)
{
	mbedtls_ssl_context *ssl = &session->ssl;
	TlsLeaf leaf;
	TlsReason reason = wattlet_tls_check_chain(list, session->ca, session->host, &leaf);
	if (reason)
		return reason;
	session->trusted = true;
	int error = advance(session);
	bool hasCopy = !session->input.length && (ssl->MBEDTLS_PRIVATE(in_hslen) == TLS_MESSAGE_HEADER + list.length);
	if (error && (MBEDTLS_ERR_SSL_ALLOC_FAILED != error) && hasCopy)
		error = retryWithLeafAlone(session, leaf);
	return error ? explain(error, TLS_BAD_CERTIFICATE) : NULL;
}

static bool namesOfferedCurve(TlsPiece keyExchange)
{
	if ((keyExchange.length >= 3) && (NAMED_CURVE == keyExchange.bytes[0]))
		for (const uint16_t *group = kGroups; *group; group++)
			if (*group == tlsNumber(keyExchange.bytes + 1, 2))
				return true;
	return false;
}

static TlsReason takeInput(TlsSession *session)
{
	TlsReason otherwise = TLS_MALFORMED;
	if (kTlsPlainHandshake == session->records.phase) {
		const size_t headers = TLS_RECORD_HEADER + TLS_MESSAGE_HEADER;
		TlsPiece body = {session->input.bytes + headers, session->input.length - headers};
		int type = session->input.bytes[TLS_RECORD_HEADER], state = session->ssl.MBEDTLS_PRIVATE(state);
		bool certificates = MBEDTLS_SSL_HS_CERTIFICATE == type;
		if ((certificates != (MBEDTLS_SSL_SERVER_CERTIFICATE == state)) || (MBEDTLS_SSL_SERVER_CHANGE_CIPHER_SPEC == state))
			return TLS_OUT_OF_TURN;
		if (certificates)
			return takeCertificates(session, body);
		if (MBEDTLS_SSL_HS_SERVER_KEY_EXCHANGE == type)
			otherwise = namesOfferedCurve(body) ? TLS_WRONG_KEY : TLS_OTHER_CURVE;
	}
	int error = advance(session);
	return error ? explain(error, otherwise) : NULL;
}

// A job.
static void step(void *context)
{
	TlsSession *session = context;
	fail(session, takeInput(session));
	atomic_store_explicit(&session->busy, false, memory_order_release);
}

// A job too, if the session is closed in the middle of a step.
static void destroy(void *context)
{
	TlsSession *session = context;
	mbedtls_ssl_free(&session->ssl);
	mbedtls_ssl_config_free(&session->config);
	wattlet_tls_records_release(&session->records);
	c_free(session->ca);
	c_free(session);
}

static void startStep(TlsSession *session)
{
	atomic_store_explicit(&session->busy, true, memory_order_relaxed);
	wattlet_tls_worker_post(session->worker, step, session);
}

static bool isBusy(TlsSession *session)
{
	return atomic_load_explicit(&session->busy, memory_order_acquire);
}

static int configure(TlsSession *session)
{
	mbedtls_ssl_config *config = &session->config;
	int error = mbedtls_ssl_config_defaults(config, MBEDTLS_SSL_IS_CLIENT, MBEDTLS_SSL_TRANSPORT_STREAM, MBEDTLS_SSL_PRESET_DEFAULT);
	if (error)
		return error;
	// No certificate gets to mbedTLS's handshake but through takeCertificates.
	mbedtls_ssl_conf_authmode(config, MBEDTLS_SSL_VERIFY_NONE);
	mbedtls_ssl_conf_min_tls_version(config, MBEDTLS_SSL_VERSION_TLS1_2);
	mbedtls_ssl_conf_ciphersuites(config, kSuites);
	mbedtls_ssl_conf_groups(config, kGroups);
	mbedtls_ssl_conf_sig_algs(config, kSignatures);
	mbedtls_ssl_set_bio(&session->ssl, session, keepOutput, giveInput, NULL);
	// An address is not to be sent as the server's name (RFC 6066).
	const char *name = wattlet_tls_is_address(session->host) ? NULL : session->host;
	return mbedtls_ssl_conf_max_frag_len(config, MBEDTLS_SSL_MAX_FRAG_LEN_1024)
		|| mbedtls_ssl_setup(&session->ssl, config) || mbedtls_ssl_set_hostname(&session->ssl, name);
}

TlsSession *wattlet_tls_session_open(const char *host, const char *ca)
{
	if (esp_get_free_heap_size() < TLS_HEAP_RESERVE + HANDSHAKE_BYTES)
		return NULL;
	TlsSession *session = c_calloc(1, sizeof(TlsSession) + strlen(host) + 1);
	if (!session)
		return NULL;
	strcpy(session->host, host);
	mbedtls_ssl_init(&session->ssl);
	mbedtls_ssl_config_init(&session->config);
	session->ca = c_malloc(strlen(ca) + 1);
	if (!session->ca || configure(session) || !(session->worker = wattlet_tls_worker_start())) {
		destroy(session);
		return NULL;
	}
	strcpy(session->ca, ca);
	startStep(session);
	return session;
}

void wattlet_tls_session_close(TlsSession *session)
{
	TlsWorker *worker = session->worker;
	if (isBusy(session))
		wattlet_tls_worker_post(worker, destroy, session);
	else
		destroy(session);
	if (worker)
		wattlet_tls_worker_post(worker, NULL, NULL);
}

TlsState wattlet_tls_session_state(TlsSession *session)
{
	if (isBusy(session))
		return kTlsBusy;
	if (session->failure[0])
		return kTlsFailed;
	if (kTlsEstablished != session->records.phase)
		return kTlsHandshaking;
	if (session->worker) {
		wattlet_tls_worker_post(session->worker, NULL, NULL);
		session->worker = NULL;
		c_free(session->ca);
		session->ca = NULL;
	}
	return kTlsOpen;
}

const char *wattlet_tls_session_failure(TlsSession *session)
{
	return session->failure;
}

size_t wattlet_tls_session_wanted(TlsSession *session)
{
	return wattlet_tls_records_wanted(&session->records);
}

size_t wattlet_tls_session_feed(TlsSession *session, TlsPiece bytes)
{
	fail(session, wattlet_tls_records_add(&session->records, bytes, &session->input));
	if (!session->input.length)
		return 0;
	if (kTlsEstablished != session->records.phase) {
		startStep(session);
		return 0;
	}
	// Opens the record if it is complete, and leaves the plain bytes in it.
	uint8_t none;
	int error = mbedtls_ssl_read(&session->ssl, &none, 0);
	if (error && (MBEDTLS_ERR_SSL_WANT_READ != error))
		fail(session, explain(error, TLS_MALFORMED));
	return error ? 0 : mbedtls_ssl_get_bytes_avail(&session->ssl);
}

static bool checkCount(TlsSession *session, int result, size_t expected)
{
	if (result != (int)expected)
		fail(session, explain(result, TLS_MALFORMED));
	return result == (int)expected;
}

bool wattlet_tls_session_read(TlsSession *session, uint8_t *into, size_t length)
{
	return checkCount(session, mbedtls_ssl_read(&session->ssl, into, length), length);
}

void wattlet_tls_session_write(TlsSession *session, TlsPiece plain)
{
	checkCount(session, mbedtls_ssl_write(&session->ssl, plain.bytes, plain.length), plain.length);
}

void wattlet_tls_session_end(TlsSession *session)
{
	checkCount(session, mbedtls_ssl_close_notify(&session->ssl), 0);
}

TlsPiece wattlet_tls_session_take_output(TlsSession *session)
{
	TlsPiece output = {session->output, session->outputLength};
	session->outputLength = 0;
	return output;
}
