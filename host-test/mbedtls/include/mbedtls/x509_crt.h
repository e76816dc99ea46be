// What the firmware uses of mbedTLS 4's header, on Debian's mbedTLS 2.28.

#pragma once

#include_next <mbedtls/x509_crt.h>

#define MBEDTLS_PRIVATE(member) member
#define MBEDTLS_PK_SIGALG_RSA_PSS MBEDTLS_PK_RSASSA_PSS

// Version 2 adds the code of the module below to an error.
#define mbedtls_x509_crt_parse_der_with_ext_cb(...) (-(-mbedtls_x509_crt_parse_der_with_ext_cb(__VA_ARGS__) & 0x7f80))

// Version 2 knows no addresses among the alternative names.
int mbedtls_x509_crt_verify_with_profile_4(mbedtls_x509_crt *crt, mbedtls_x509_crt *ca, mbedtls_x509_crl *crl,
	const mbedtls_x509_crt_profile *profile, const char *name, uint32_t *flags,
	int (*onPath)(void *, mbedtls_x509_crt *, int, uint32_t *), void *context);
#define mbedtls_x509_crt_verify_with_profile mbedtls_x509_crt_verify_with_profile_4
