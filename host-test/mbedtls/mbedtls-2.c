// The functions that include/ adds to Debian's mbedTLS 2.28.

#include "mbedtls/ssl.h"
#include "mbedtls/ssl_internal.h"
#include "psa/crypto.h"

#include <stdlib.h>
#include <sys/random.h>

#undef mbedtls_ssl_config_defaults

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
