// X25519, HMAC-SHA256 and ChaCha20-Poly1305 for the ESPHome API.
// The last argument takes the result. Nothing here allocates in the XS heap, so the arguments stay in place.

#include "../shared/wattlet-psa.h"

#if defined(ESP_PLATFORM) && !(CONFIG_MBEDTLS_CHACHAPOLY_C && CONFIG_MBEDTLS_ECP_DP_CURVE25519_ENABLED && CONFIG_MBEDTLS_ECDH_C)
#error "sdkconfig lacks ChaCha20-Poly1305 or X25519"
#endif

// (secret, point, shared). The import clamps the secret.
void wattlet_noise_x25519(xsMachine *the)
{
	Bytes point = input(the, 1), shared = output(the, 2);
	size_t length;
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_ECC_KEY_PAIR(PSA_ECC_FAMILY_MONTGOMERY), PSA_ALG_ECDH, PSA_KEY_USAGE_DERIVE);
	finish(the, key, psa_raw_key_agreement(PSA_ALG_ECDH, key, point.bytes, point.length, shared.bytes, shared.length, &length));
}

// (key, data, mac)
void wattlet_noise_hmac(xsMachine *the)
{
	const psa_algorithm_t algorithm = PSA_ALG_HMAC(PSA_ALG_SHA_256);
	Bytes data = input(the, 1), mac = output(the, 2);
	size_t length;
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_HMAC, algorithm, PSA_KEY_USAGE_SIGN_MESSAGE);
	finish(the, key, psa_mac_compute(key, algorithm, data.bytes, data.length, mac.bytes, mac.length, &length));
}

// (key, nonce, associated, plain, sealed)
void wattlet_noise_seal(xsMachine *the)
{
	Bytes nonce = input(the, 1), associated = input(the, 2), plain = input(the, 3), sealed = output(the, 4);
	size_t length;
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_CHACHA20, PSA_ALG_CHACHA20_POLY1305, PSA_KEY_USAGE_ENCRYPT);
	finish(the, key, psa_aead_encrypt(key, PSA_ALG_CHACHA20_POLY1305, nonce.bytes, nonce.length, associated.bytes, associated.length,
		plain.bytes, plain.length, sealed.bytes, sealed.length, &length));
}

// (key, nonce, associated, sealed, plain). Returns whether the tag is right.
void wattlet_noise_open(xsMachine *the)
{
	Bytes nonce = input(the, 1), associated = input(the, 2), sealed = input(the, 3), plain = output(the, 4);
	size_t length;
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_CHACHA20, PSA_ALG_CHACHA20_POLY1305, PSA_KEY_USAGE_DECRYPT);
	finishOpening(the, key, psa_aead_decrypt(key, PSA_ALG_CHACHA20_POLY1305, nonce.bytes, nonce.length, associated.bytes, associated.length,
		sealed.bytes, sealed.length, plain.bytes, plain.length, &length));
}
