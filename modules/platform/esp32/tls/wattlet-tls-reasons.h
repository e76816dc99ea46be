// Why a connection failed, as the log tells it.

#pragma once

// NULL where all is well. A %s in it stands for the broker's host name.
typedef const char *TlsReason;

#define TLS_NO_MEMORY "too little memory is free for TLS"

#define TLS_NOT_TLS "the broker does not speak TLS on this port"
#define TLS_REFUSED "the broker ended the TLS handshake; it may want a client certificate or another cipher"
#define TLS_OLD_VERSION "the broker does not offer TLS 1.2"
#define TLS_OTHER_CURVE "the broker does not offer the curve P-256"
#define TLS_OUT_OF_TURN "the broker sent a TLS message out of turn"
#define TLS_LONG_MESSAGE "the broker sent a TLS message, such as its certificates, of over 5120 bytes"
#define TLS_MALFORMED "the broker sent malformed TLS"
#define TLS_DAMAGED "a TLS record was damaged on the way"
#define TLS_RENEGOTIATION "the broker wants to renegotiate TLS, which is not supported"
#define TLS_CLOSED "the connection was closed"

#define TLS_BAD_CA "the CA certificate in the settings cannot be read"
#define TLS_NO_CLOCK "the clock is not set yet, so the broker's certificate cannot be checked"
#define TLS_WRONG_CA "the broker's certificate is not signed by the CA in the settings"
#define TLS_WRONG_NAME "the broker's certificate is not for %s"
#define TLS_WRONG_KEY "the broker does not hold the key of its certificate"
#define TLS_EXPIRED "the broker's certificate, or its CA's, has expired"
#define TLS_NOT_YET_VALID "the broker's certificate, or its CA's, is not valid yet; check the clock"
#define TLS_NOT_FOR_SERVERS "the broker's certificate is not meant for a server"
#define TLS_BAD_CERTIFICATE "a certificate is malformed"
#define TLS_UNSUPPORTED_KEY "a certificate has a bad or unsupported key; use RSA of 2048 to 4096 bits, P-256 or P-384"
#define TLS_UNSUPPORTED_SIGNATURE "a certificate has an unsupported signature; use SHA-256 with RSA or ECDSA"
#define TLS_UNSUPPORTED_EXTENSION "a certificate has an unsupported critical extension"
