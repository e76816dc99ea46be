// Opens the AES-GCM messages of utility meters.

#include "../shared/wattlet-psa.h"

#if defined(ESP_PLATFORM) && !CONFIG_MBEDTLS_GCM_C
#error "sdkconfig lacks AES-GCM"
#endif

// (key, iv, additional, ciphertext, tag, plain). Returns whether the tag is right.
void wattlet_aes_gcm_open(xsMachine *the)
{
	Bytes iv = input(the, 1), additional = input(the, 2), ciphertext = input(the, 3), tag = input(the, 4), plain = output(the, 5);
	psa_algorithm_t algorithm = PSA_ALG_AEAD_WITH_SHORTENED_TAG(PSA_ALG_GCM, tag.length);
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_AES, algorithm, PSA_KEY_USAGE_DECRYPT);
	psa_status_t status = PSA_ERROR_INSUFFICIENT_MEMORY;
	// PSA wants the tag right after the ciphertext.
	size_t length = ciphertext.length + tag.length;
	uint8_t *sealed = c_malloc(length);
	if (sealed) {
		memcpy(sealed, ciphertext.bytes, ciphertext.length);
		memcpy(sealed + ciphertext.length, tag.bytes, tag.length);
		status = psa_aead_decrypt(key, algorithm, iv.bytes, iv.length, additional.bytes, additional.length,
			sealed, length, plain.bytes, plain.length, &length);
		c_free(sealed);
	}
	finishOpening(the, key, status);
}
