// Opens the AES-GCM messages of utility meters.

#include "../shared/wattlet-psa.h"

#if defined(ESP_PLATFORM) && !CONFIG_MBEDTLS_GCM_C
#error "sdkconfig lacks AES-GCM"
#endif

// PSA decrypts only with a tag. But GCM is a stream cipher, so encrypting again decrypts; the new tag is dropped.
static void openUnchecked(xsMachine *the, Bytes iv, Bytes ciphertext, Bytes plain)
{
	psa_key_id_t key = importKey(the, PSA_KEY_TYPE_AES, PSA_ALG_GCM, PSA_KEY_USAGE_ENCRYPT);
	psa_status_t status = PSA_ERROR_INSUFFICIENT_MEMORY;
	size_t length = ciphertext.length + PSA_AEAD_TAG_MAX_SIZE;
	uint8_t *opened = c_malloc(length);
	if (opened) {
		status = psa_aead_encrypt(key, PSA_ALG_GCM, iv.bytes, iv.length, NULL, 0,
			ciphertext.bytes, ciphertext.length, opened, length, &length);
		if (PSA_SUCCESS == status)
			memcpy(plain.bytes, opened, plain.length < ciphertext.length ? plain.length : ciphertext.length);
		c_free(opened);
	}
	finishOpening(the, key, status);
}

// (key, iv, additional, ciphertext, tag, plain). Returns whether the tag is right.
void wattlet_aes_gcm_open(xsMachine *the)
{
	Bytes iv = input(the, 1), additional = input(the, 2), ciphertext = input(the, 3), tag = input(the, 4), plain = output(the, 5);
	if (0 == tag.length) {
		openUnchecked(the, iv, ciphertext, plain);
		return;
	}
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
