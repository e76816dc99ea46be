// The check inside mbedTLS's handshake wants the certificates in order and the CA marked as one, which brokers at home often
// get wrong, and it does not tell what it could not read. So its verifier is called from here, with the chain sorted.

#include "wattlet-tls-trust.h"

#include "xsmc.h"
#include "xsHost.h"

#include <time.h>

#include "mbedtls/base64.h"
#include "mbedtls/oid.h"
#include "mbedtls/x509_crt.h"

#ifndef MBEDTLS_HAVE_TIME_DATE
#error "sdkconfig has mbedTLS ignore a certificate's dates"
#endif
// The C3's accelerator ends at 3,072 bits.
#if CONFIG_MBEDTLS_HARDWARE_MPI && !CONFIG_MBEDTLS_LARGE_KEY_SOFTWARE_MPI
#error "sdkconfig lacks RSA of 4,096 bits"
#endif

// Any more are ignored.
#define MAX_SENT 4
// 1 January 2025. The chip starts in 1970.
#define EARLIEST_TIME 1735689600
#define MIN_RSA_BITS 2048
#define MAX_RSA_BITS 4096
#define PEM_BEGIN "-----BEGIN CERTIFICATE-----"
// From the end of an extension's identifier: past the tag and length of a BOOLEAN.
#define CRITICAL_OFFSET 2

typedef struct {
	// First, as mbedTLS's callbacks are given only this.
	mbedtls_x509_crt crt;
	// Has a critical extension that nothing checks, such as name constraints.
	bool restricted;
	bool spare;
	size_t criticalPoliciesAt;
} Certificate;

typedef struct {
	Certificate ca, sent[MAX_SENT];
	mbedtls_x509_crt_profile profile;
	// Why one that was sent cannot be read, and why one on the path will not do.
	TlsReason unread, unfit;
	uint8_t caBytes[];
} Chain;

static int onUnknownExtension(void *context, const mbedtls_x509_crt *crt, const mbedtls_x509_buf *oid, int critical,
	const unsigned char *value, const unsigned char *end)
{
	Certificate *certificate = context;
	if (critical && MBEDTLS_OID_CMP(MBEDTLS_OID_CERTIFICATE_POLICIES, oid))
		certificate->restricted = true;
	else if (critical)
		certificate->criticalPoliciesAt = oid->p + oid->len + CRITICAL_OFFSET - crt->raw.p;
	return 0;
}

// It goes on pointing into `bytes`.
static TlsReason parse(Certificate *certificate, const uint8_t *bytes, size_t length)
{
	switch (mbedtls_x509_crt_parse_der_with_ext_cb(&certificate->crt, bytes, length, 0, onUnknownExtension, certificate)) {
	case 0:
		certificate->spare = true;
		return NULL;
	case MBEDTLS_ERR_X509_ALLOC_FAILED:
		return TLS_NO_MEMORY;
	case MBEDTLS_ERR_PK_UNKNOWN_PK_ALG:
	case MBEDTLS_ERR_PK_UNKNOWN_NAMED_CURVE:
	case MBEDTLS_ERR_PK_FEATURE_UNAVAILABLE:
	// An RSA key that is too long, or not of whole bytes.
	case MBEDTLS_ERR_PK_INVALID_PUBKEY:
		return TLS_UNSUPPORTED_KEY;
	case MBEDTLS_ERR_X509_UNKNOWN_OID:
	case MBEDTLS_ERR_X509_UNKNOWN_SIG_ALG:
		return TLS_UNSUPPORTED_SIGNATURE;
	default:
		return TLS_BAD_CERTIFICATE;
	}
}

// The settings keep the digits on one line.
static TlsReason readCa(Chain *chain, const char *pem)
{
	const char *digits = strstr(pem, PEM_BEGIN);
	if (!digits)
		return TLS_BAD_CA;
	digits += strlen(PEM_BEGIN);
	size_t length = strcspn(digits, "-");
	if (mbedtls_base64_decode(chain->caBytes, length, &length, (const uint8_t *)digits, length))
		return TLS_BAD_CA;
	TlsReason reason = parse(&chain->ca, chain->caBytes, length);
	if (reason)
		return strcmp(reason, TLS_BAD_CERTIFICATE) ? reason : TLS_BAD_CA;
	// The user vouches for it, whatever it says of itself.
	chain->ca.crt.MBEDTLS_PRIVATE(ca_istrue) = 1;
	chain->ca.crt.MBEDTLS_PRIVATE(key_usage) |= MBEDTLS_X509_KU_KEY_CERT_SIGN;
	return NULL;
}

static TlsReason readSent(Chain *chain, TlsPiece list, TlsLeaf *leaf)
{
	size_t at = TLS_LENGTH_BYTES;
	if (list.length <= at)
		return TLS_WRONG_CA;
	for (int index = 0; (index < MAX_SENT) && (at < list.length); index++) {
		if (list.length - at < TLS_LENGTH_BYTES)
			return TLS_MALFORMED;
		size_t length = tlsNumber(list.bytes + at, TLS_LENGTH_BYTES);
		at += TLS_LENGTH_BYTES;
		if (length > list.length - at)
			return TLS_MALFORMED;
		TlsReason reason = parse(&chain->sent[index], list.bytes + at, length);
		if (reason && !index)
			return reason;
		if (reason)
			chain->unread = reason;
		if (!index)
			*leaf = (TlsLeaf){length, chain->sent[0].criticalPoliciesAt};
		at += length;
	}
	return NULL;
}

static bool isSignedBy(Chain *chain, Certificate *child, Certificate *issuer)
{
	uint32_t flags;
	int error = mbedtls_x509_crt_verify_with_profile(&child->crt, &issuer->crt, NULL, &chain->profile, NULL, &flags, NULL, NULL);
	return !error || !(flags & MBEDTLS_X509_BADCERT_NOT_TRUSTED);
}

// By its name. Only where two have the same is a signature checked.
static Certificate *findIssuer(Chain *chain, Certificate *child)
{
	const mbedtls_x509_buf *wanted = &child->crt.issuer_raw;
	Certificate *found = NULL;
	for (Certificate *each = chain->sent; each < chain->sent + MAX_SENT; each++) {
		const mbedtls_x509_buf *name = &each->crt.subject_raw;
		if (!each->spare || (name->len != wanted->len) || memcmp(name->p, wanted->p, name->len))
			continue;
		if (found && isSignedBy(chain, child, found))
			break;
		found = each;
	}
	return found;
}

static void sort(Chain *chain)
{
	for (Certificate *child = chain->sent, *issuer; child; child = issuer) {
		child->spare = false;
		issuer = findIssuer(chain, child);
		child->crt.next = issuer ? &issuer->crt : NULL;
	}
}

static bool isForServers(const mbedtls_x509_crt *crt)
{
	for (const mbedtls_x509_sequence *purpose = &crt->ext_key_usage; purpose && purpose->buf.p; purpose = purpose->next)
		if (!MBEDTLS_OID_CMP(MBEDTLS_OID_SERVER_AUTH, &purpose->buf))
			return true;
	return !crt->ext_key_usage.buf.p;
}

// For each certificate on the path, the CA included.
static int onPath(void *context, mbedtls_x509_crt *crt, int depth, uint32_t *flags)
{
	Chain *chain = context;
	size_t bits = mbedtls_pk_get_bitlen(&crt->pk);
	if ((256 != bits) && (384 != bits) && ((bits < MIN_RSA_BITS) || (bits > MAX_RSA_BITS)))
		*flags |= MBEDTLS_X509_BADCERT_BAD_KEY;
	if (!isForServers(crt))
		chain->unfit = TLS_NOT_FOR_SERVERS;
	if (((Certificate *)crt)->restricted)
		chain->unfit = TLS_UNSUPPORTED_EXTENSION;
	return 0;
}

bool wattlet_tls_is_address(const char *host)
{
	return !host[strspn(host, "0123456789.")];
}

static TlsReason verify(Chain *chain, const char *host)
{
	mbedtls_x509_crt *leaf = &chain->sent[0].crt;
	uint32_t flags;
	int error = mbedtls_x509_crt_verify_with_profile(leaf, &chain->ca.crt, NULL, &chain->profile, host, &flags, onPath, chain);
	if (error && (MBEDTLS_ERR_X509_CERT_VERIFY_FAILED != error))
		return TLS_BAD_CERTIFICATE;
	if (flags & MBEDTLS_X509_BADCERT_BAD_KEY)
		return TLS_UNSUPPORTED_KEY;
	if (flags & (MBEDTLS_X509_BADCERT_BAD_MD | MBEDTLS_X509_BADCERT_BAD_PK))
		return TLS_UNSUPPORTED_SIGNATURE;
	if (flags & MBEDTLS_X509_BADCERT_NOT_TRUSTED)
		return chain->unread ? chain->unread : TLS_WRONG_CA;
	if (flags & MBEDTLS_X509_BADCERT_EXPIRED)
		return TLS_EXPIRED;
	if (flags & MBEDTLS_X509_BADCERT_FUTURE)
		return TLS_NOT_YET_VALID;
	if (chain->unfit)
		return chain->unfit;
	if (flags & MBEDTLS_X509_BADCERT_CN_MISMATCH)
		return TLS_WRONG_NAME;
	return error ? TLS_BAD_CERTIFICATE : NULL;
}

TlsReason wattlet_tls_check_chain(TlsPiece list, const char *ca, const char *host, TlsLeaf *leaf)
{
	if (time(NULL) < EARLIEST_TIME)
		return TLS_NO_CLOCK;
	Chain *chain = c_calloc(1, sizeof(Chain) + strlen(ca));
	if (!chain)
		return TLS_NO_MEMORY;
	mbedtls_x509_crt_init(&chain->ca.crt);
	for (int index = 0; index < MAX_SENT; index++)
		mbedtls_x509_crt_init(&chain->sent[index].crt);
	chain->profile = mbedtls_x509_crt_profile_default;
	chain->profile.allowed_pks &= ~MBEDTLS_X509_ID_FLAG(MBEDTLS_PK_SIGALG_RSA_PSS);

	TlsReason reason = readCa(chain, ca);
	if (!reason)
		reason = readSent(chain, list, leaf);
	if (!reason) {
		sort(chain);
		reason = verify(chain, host);
	}

	for (int index = 0; index < MAX_SENT; index++) {
		chain->sent[index].crt.next = NULL;
		mbedtls_x509_crt_free(&chain->sent[index].crt);
	}
	mbedtls_x509_crt_free(&chain->ca.crt);
	c_free(chain);
	return reason;
}
