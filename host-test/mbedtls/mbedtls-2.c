// The functions that include/ adds to Debian's mbedTLS 2.28.

#include "mbedtls/ssl.h"
#include "mbedtls/ssl_internal.h"
#include "mbedtls/x509_crt.h"
#include "psa/crypto.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#undef mbedtls_ssl_config_defaults
#undef mbedtls_x509_crt_verify_with_profile

#define MAX_LISTED 8

// As ESP-IDF does at boot.
__attribute__((constructor)) static void startPsa(void)
{
	if (psa_crypto_init())
		abort();
}

// Not PSA's, which in this version is not safe on two threads.
static int fillRandom(void *context, unsigned char *bytes, size_t length)
{
	return getrandom(bytes, length, 0) != (ssize_t)length;
}

int mbedtls_ssl_config_defaults_4(mbedtls_ssl_config *config, int endpoint, int transport, int preset)
{
	int error = mbedtls_ssl_config_defaults(config, endpoint, transport, preset);
	mbedtls_ssl_conf_rng(config, fillRandom, NULL);
	mbedtls_ssl_conf_session_tickets(config, MBEDTLS_SSL_SESSION_TICKETS_DISABLED);
	return error;
}

void mbedtls_ssl_conf_groups(mbedtls_ssl_config *config, const uint16_t *groups)
{
	static mbedtls_ecp_group_id curves[MAX_LISTED + 1];
	for (int index = 0; (index < MAX_LISTED) && groups[index]; index++)
		curves[index] = mbedtls_ecp_curve_info_from_tls_id(groups[index])->grp_id;
	mbedtls_ssl_conf_curves(config, curves);
}

// This version offers each hash with both ECDSA and RSA, so they are expected in such pairs.
void mbedtls_ssl_conf_sig_algs(mbedtls_ssl_config *config, const uint16_t *signatures)
{
	static int hashes[MAX_LISTED + 1];
	for (int index = 0; (index < MAX_LISTED) && signatures[2 * index]; index++)
		hashes[index] = mbedtls_ssl_md_alg_from_hash(signatures[2 * index] >> 8);
	mbedtls_ssl_conf_sig_hashes(config, hashes);
}

int mbedtls_x509_crt_verify_with_profile_4(mbedtls_x509_crt *crt, mbedtls_x509_crt *ca, mbedtls_x509_crl *crl,
	const mbedtls_x509_crt_profile *profile, const char *name, uint32_t *flags,
	int (*onPath)(void *, mbedtls_x509_crt *, int, uint32_t *), void *context)
{
	uint8_t address[4];
	if (name && (1 == inet_pton(AF_INET, name, address)))
		for (const mbedtls_x509_sequence *each = &crt->subject_alt_names; each; each = each->next) {
			int kind = each->buf.tag & MBEDTLS_ASN1_TAG_VALUE_MASK;
			if ((MBEDTLS_X509_SAN_IP_ADDRESS == kind) && (4 == each->buf.len) && !memcmp(each->buf.p, address, 4))
				name = NULL;
		}
	return mbedtls_x509_crt_verify_with_profile(crt, ca, crl, profile, name, flags, onPath, context);
}
