// MD5, SHA-1 and SHA-256.

#include "../shared/wattlet-psa.h"

#if defined(ESP_PLATFORM) && !(CONFIG_MBEDTLS_MD5_C && CONFIG_MBEDTLS_SHA1_C && CONFIG_MBEDTLS_SHA256_C)
#error "sdkconfig lacks MD5, SHA-1 or SHA-256"
#endif

#define LONGEST_HASH 32

static psa_algorithm_t algorithmNamed(xsMachine *the, const char *name)
{
	if (!strcmp(name, "MD5"))
		return PSA_ALG_MD5;
	if (!strcmp(name, "SHA1"))
		return PSA_ALG_SHA_1;
	if (strcmp(name, "SHA256"))
		xsRangeError("unknown digest");
	return PSA_ALG_SHA_256;
}

static psa_hash_operation_t *operationOf(xsMachine *the)
{
	psa_hash_operation_t *operation = xsmcGetHostData(xsThis);
	if (!operation)
		xsUnknownError("the digest is closed");
	return operation;
}

void wattlet_digest_destructor(void *operation)
{
	if (operation)
		psa_hash_abort(operation);
	c_free(operation);
}

// (name)
void wattlet_digest_open(xsMachine *the)
{
	psa_algorithm_t algorithm = algorithmNamed(the, xsmcToString(xsArg(0)));
	psa_hash_operation_t *operation = c_calloc(1, sizeof(psa_hash_operation_t));
	xsmcSetHostData(xsThis, operation);
	check(the, operation ? psa_hash_setup(operation, algorithm) : PSA_ERROR_INSUFFICIENT_MEMORY);
}

// (bytes)
void wattlet_digest_write(xsMachine *the)
{
	Bytes data = input(the, 0);
	check(the, psa_hash_update(operationOf(the), data.bytes, data.length));
}

void wattlet_digest_close(xsMachine *the)
{
	psa_hash_operation_t *operation = operationOf(the);
	uint8_t hash[LONGEST_HASH];
	size_t length;
	psa_status_t status = psa_hash_finish(operation, hash, sizeof(hash), &length);
	xsmcSetHostData(xsThis, NULL);
	wattlet_digest_destructor(operation);
	check(the, status);
	xsmcSetArrayBuffer(xsResult, hash, length);
}
