// Decides whether to trust a broker, with mbedTLS's X.509.

#pragma once

#include "wattlet-tls-records.h"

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
