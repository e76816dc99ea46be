// Decides whether to trust a broker, with mbedTLS's X.509.

#pragma once

#include "wattlet-tls-records.h"

#include "mbedtls/version.h"

// No public call trusts a CA that is not marked as one, or has the handshake pass over a certificate. So the verifier and
// the session use private fields, whose meaning may change with any minor version.
#if defined(ESP_PLATFORM) && ((MBEDTLS_VERSION_MAJOR != 4) || (MBEDTLS_VERSION_MINOR > 1))
#error "this mbedTLS is not 4.0 or 4.1: check each MBEDTLS_PRIVATE in tls/ against its source"
#endif

// Of a list of certificates, and of each one in it.
#define TLS_LENGTH_BYTES 3

typedef struct {
	// Its length in the list, where it comes first.
	size_t length;
	// Where in it the byte is that makes its policies critical, or 0.
	size_t criticalPoliciesAt;
} TlsLeaf;

bool wattlet_tls_is_address(const char *host);
// `list` is the body of a Certificate message, and `ca` is PEM. It takes seconds.
TlsReason wattlet_tls_check_chain(TlsPiece list, const char *ca, const char *host, TlsLeaf *leaf);
