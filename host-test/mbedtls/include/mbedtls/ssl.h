// What the firmware uses of mbedTLS 4's header, on Debian's mbedTLS 2.28.

#pragma once

#include_next <mbedtls/ssl.h>

#define MBEDTLS_ERR_SSL_BAD_PROTOCOL_VERSION MBEDTLS_ERR_SSL_BAD_HS_PROTOCOL_VERSION
#define MBEDTLS_SSL_VERSION_TLS1_2 MBEDTLS_SSL_MINOR_VERSION_3

enum { MBEDTLS_SSL_IANA_TLS_GROUP_SECP256R1 = 23, MBEDTLS_SSL_IANA_TLS_GROUP_SECP384R1 };
enum {
	MBEDTLS_TLS1_3_SIG_NONE,
	MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA256 = 0x401,
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP256R1_SHA256 = 0x403,
	MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA384 = 0x501,
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP384R1_SHA384 = 0x503,
	MBEDTLS_TLS1_3_SIG_RSA_PKCS1_SHA512 = 0x601,
	MBEDTLS_TLS1_3_SIG_ECDSA_SECP521R1_SHA512 = 0x603,
};

#define mbedtls_ssl_is_handshake_over(ssl) (MBEDTLS_SSL_HANDSHAKE_OVER == (ssl)->state)
#define mbedtls_ssl_conf_min_tls_version(config, minor) mbedtls_ssl_conf_min_version(config, MBEDTLS_SSL_MAJOR_VERSION_3, minor)

// Both keep their list for good, as there is only ever the one.
void mbedtls_ssl_conf_groups(mbedtls_ssl_config *config, const uint16_t *groups);
void mbedtls_ssl_conf_sig_algs(mbedtls_ssl_config *config, const uint16_t *signatures);

// Adds what version 4 has built in, or what sdkconfig leaves out.
int mbedtls_ssl_config_defaults_4(mbedtls_ssl_config *config, int endpoint, int transport, int preset);
#define mbedtls_ssl_config_defaults mbedtls_ssl_config_defaults_4
